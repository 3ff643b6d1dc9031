"""The command that reviews a document."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, BadParameter, Option, Typer

from kb import CalqueError, ReadOptions

from . import options as o

if TYPE_CHECKING:
    from kb import KnowledgeBase, Review

app = Typer()
Sort = StrEnum("Sort", "doubtful confident file teaching")


@app.command()
@o.drafts
@o.reads_files(*o.ALL_BUT_LANGUAGES)
def review(
    kb: o.Base,
    file: Annotated[
        Path | None,
        Argument(
            help="Any document that `translate` fills. In a project, all of the language's files by default.",
            readable=False,
        ),
    ] = None,
    output: Annotated[
        Path | None,
        Option("--output", "-o", help="Write here, if FILE is a template or holds only the source.", readable=False),
    ] = None,
    retag: Annotated[bool, Option("--retag", help="Review a document that asks for another language.")] = False,
    sort: Annotated[Sort, Option(help="The order to begin in. teaching is that of `coverage`.")] = Sort.doubtful,
    parser: o.Parser = None,
    *,
    draft_model: o.Drafts,
    options: ReadOptions,
) -> None:
    """Go through a document's drafts in the terminal UI. Each that you accept is written back and taught."""
    from kb import Project
    from kb.tui.host import run_app
    from kb.tui.review.app import ReviewApp

    project = Project.of_base(kb)
    if not (file or project):
        raise BadParameter("name the FILE to review, or one of a project's languages as KB")

    def begin(base: "KnowledgeBase") -> "Review":
        if project and not output and (not file or project.holds(kb.stem, file)):
            return project.review(kb.stem, base, file)
        if not file:
            raise BadParameter("--output needs a FILE")
        return base.review(file, output, retag=retag, options=options)

    screen = ReviewApp(kb, begin, parser, draft_model, sort.value)
    if not sys.stdin.isatty():
        screen.base.close()
        remedy = "`calque translate -i FILE -o FILE`" if file else "`calque sync` and `calque accept`"
        raise CalqueError(f"`calque review` needs a terminal. In a script, use {remedy}.")
    run_app(screen)
