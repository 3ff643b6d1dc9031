"""The command that reviews a document."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from kb import CalqueError, ReadOptions

from . import options as o

app = Typer()


@app.command()
@o.reads_files("encoding", "format", "separator", "header", "quoted", "source_column", "target_column")
def review(
    kb: o.Base,
    file: Annotated[Path, Argument(help="Any document that `translate` fills.", readable=False)],
    output: Annotated[
        Path | None,
        Option("--output", "-o", help="Write here, if FILE is a template or holds only the source.", readable=False),
    ] = None,
    retag: Annotated[bool, Option("--retag", help="Review a document that asks for another language.")] = False,
    parser: o.Parser = None,
    draft_model: o.DraftModel = None,
    *,
    options: ReadOptions,
) -> None:
    """Go through a document's drafts in the terminal UI. Each that you accept is written back and taught."""
    from kb.tui.host import run_app
    from kb.tui.review.app import ReviewApp

    screen = ReviewApp(kb, lambda base: base.review(file, output, retag=retag, options=options), parser, draft_model)
    if not sys.stdin.isatty():
        screen.base.close()
        raise CalqueError("`calque review` needs a terminal. In a script, use `calque translate -i FILE -o FILE`.")
    run_app(screen)
