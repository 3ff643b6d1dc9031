"""The command that gives a base general vocabulary."""

from typing import TYPE_CHECKING, Annotated

from typer import BadParameter, Option, Typer

from . import options as o
from .output import as_json, counted, opened, show, show_table, tell

if TYPE_CHECKING:
    from kb import KnowledgeBase

app = Typer()


@app.command()
def background(
    kb: o.Base,
    list_: Annotated[bool, Option("--list", help="Show each package's licence and pairs, and fetch nothing.")] = False,
    remove: Annotated[bool, Option("--remove", help="Forget the general vocabulary.")] = False,
    source: Annotated[str | None, Option(metavar="LANG", help="The source language of a new base.")] = None,
    target: Annotated[str | None, Option(metavar="LANG", help="The target language of a new base.")] = None,
    workers: o.Workers = None,
    json: o.AsJson = False,
) -> None:
    """Fetch and learn general vocabulary: the translations of other open-source software."""
    if list_ and remove:
        raise BadParameter("give --list or --remove, not both")
    with opened(kb) as base:
        if list_:
            _list(base, json)
        elif remove:
            removed = base.remove_background(workers=workers)
            said = f"Removed {counted(removed, 'background pair')}." if removed else "It has no general vocabulary."
            show(as_json({"removed": removed}) if json else said)
        else:
            report = base.add_background(source=source, target=target, workers=workers)
            if json:
                print(as_json({"added": report.added, "pairs": report.pairs, "problem": report.problem}))
            elif report.pairs:
                pairs = f"{counted(report.pairs, 'background pair')} from {counted(len(report.packages), 'package')}"
                show(f"Added {pairs}." if report.added else f"It has {pairs} already.")


def _list(base: "KnowledgeBase", json: bool) -> None:
    packages = base.background()
    if json:
        for package in packages:
            print(as_json(package))
    elif packages:
        rows = [
            (each.name, each.version, each.licence, f"{each.megabytes:.1f}", f"{each.pairs:,}") for each in packages
        ]
        show_table(("package", "version", "licence", "MB", "pairs"), rows)
    if not packages:
        tell("No package has translations for this base's languages.")
    elif not base.has_background:
        tell("The base has none of these yet. `calque background` without --list learns them.")
