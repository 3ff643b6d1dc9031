"""The commands that fix translations."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Typer

from kb import ReadOptions

from . import options as o
from .output import as_json, counted, opened, show, show_table, tell, write_lines
from .tracing import quoted

app = Typer()


@app.command()
def correct(
    kb: o.Base,
    source: Annotated[str, Argument(help="A sentence.")],
    target: Annotated[str, Argument(help="Its right translation.")],
    parser: o.Parser = None,
    json: o.AsJson = False,
) -> None:
    """Teach one sentence. The fix carries to sentences like it."""
    with opened(kb, parser) as base:
        taught = base.correct(source, target)
    if json:
        print(as_json({"source": source, "translation": target, "templates": [each._asdict() for each in taught]}))
        return
    show(f"{source} → {target}")
    show(
        f"Learned {counted(len(taught), 'template')}"
        + (":" if taught else "; the sentence itself is kept as an example.")
    )
    for each in taught:
        show(f"  [{each.id}] {each.notation}")


@app.command()
@o.reads_files()
def glossary(
    kb: o.Base,
    file: Annotated[
        Path | None, Argument(help="Terms and their translations. Without it, list the terms.", readable=False)
    ] = None,
    json: o.AsJson = False,
    *,
    options: ReadOptions,
) -> None:
    """Add terms that must be used."""
    with opened(kb) as base:
        if file:
            number = base.load_glossary(file, options=options)
            print(as_json({"terms": number}) if json else f"Loaded {counted(number, 'term')}.")
        elif json:
            write_lines(map(as_json, base.glossary()))
        else:
            show_table(
                ("id", "term", "translation"),
                [(f"g{term.id}", term.source, term.target) for term in base.glossary()],
            )


@app.command()
def conflicts(kb: o.Base, limit: o.Limit = 20, json: o.AsJson = False) -> None:
    """List source patterns with rival translations, those that matter most first."""
    with opened(kb) as base:
        found = base.conflicts(limit=limit or None, examples=2)
    if json:
        write_lines(map(as_json, found))
        return
    for conflict in found:
        show(conflict.source)
        for rival in conflict.rivals:
            template = rival.template
            show(f"  [{template.id}] {template.notation[len(conflict.source) + 1 :]}  ×{template.frequency}")
            for example in rival.examples:
                show(f"      {quoted(example)}")
            for refined in rival.refinements:
                show(f"      settled by [{refined.id}] {refined.notation}")
        show()
    tell("Settle one with `calque templates prefer` or `disable`." if found else "There are no conflicts.")


@app.command()
def history(kb: o.Base, limit: o.Limit = 0, json: o.AsJson = False) -> None:
    """List the edits, the newest first."""
    with opened(kb) as base:
        edits = base.history(limit=limit or None)
    if json:
        write_lines(map(as_json, edits))
    elif edits:
        show_table(("edit", "when", "kind", "what"), edits)
    else:
        tell("There are no edits yet.")


@app.command()
def undo(kb: o.Base) -> None:
    """Take the last edit back."""
    with opened(kb) as base:
        edit = base.undo()
    show(f"Undid {edit.kind}: {edit.summary}")
