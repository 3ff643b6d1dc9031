"""The commands that measure a grammar against a user's own text."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option, Typer

from . import options as o
from .output import as_json, counted, opened, plain, show, tell, write_lines

if TYPE_CHECKING:
    from kb import Regression

app = Typer()


@app.command()
def regress(
    kb: o.Base,
    file: Annotated[
        Path,
        Argument(
            help="A source a line, then its accepted translation and ideal ones, with tabs between.", readable=False
        ),
    ],
    accept: Annotated[bool, Option("--accept", help="Record today's translations as the accepted ones.")] = False,
    parser: o.Parser = None,
    json: o.AsJson = False,
) -> None:
    """Show which of your own sentences are no longer translated as you accepted, and why. Exit 1 if any is."""
    with opened(kb, parser) as base:
        results = base.regress(file, accept=accept)
    notable = [each for each in results if each.state != "same"]
    differing = sum(each.state == "differs" for each in results)
    if json:
        write_lines(as_json(plain(each) | {"is_ideal": each.is_ideal}) for each in notable)
    else:
        for each in notable:
            _show_regression(each)
    summary = f"{counted(len(results), 'sentence')}: {differing:,} changed, {len(notable) - differing:,} new"
    if with_ideals := [each.is_ideal for each in results if each.ideals]:
        summary += f"; {sum(with_ideals):,} of {len(with_ideals):,} ideal"
    (tell if json else show)(f"{summary}.")
    if notable:
        tell(f"Accepted them in {file}." if accept else "--accept records today's translations.")
    if differing and not accept:
        raise Exit(1)


def _show_regression(found: "Regression") -> None:
    show(f"line {found.line}: {found.source}")
    if found.accepted:
        show(f"  accepted  {found.accepted}" + "   (ideal)" * (found.accepted in found.ideals))
    show(f"  {'now' if found.accepted else 'new':<8}  {found.translation}" + "   (ideal)" * found.is_ideal)
    for cause in found.causes:
        show(f"  {'without' if cause.disabled else 'through':<8}  [{cause.id}] {cause.notation}   ({cause.origin})")
