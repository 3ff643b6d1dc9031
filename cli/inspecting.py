"""The commands that look at a base."""

import itertools
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Exit, Option, Typer

from kb import CalqueError

from . import options as o
from .output import as_json, counted, opened, show, show_rows, show_table, tell, write_lines
from .tracing import quoted

app = Typer()
examples_app = Typer(help="Search, view and export the sentence pairs.", no_args_is_help=True)


@app.command()
@o.drafts
def browse(kb: o.Base, parser: o.Parser = None, *, draft_model: o.Drafts) -> None:
    """Open the terminal UI."""
    from kb import KnowledgeBase

    with KnowledgeBase(kb) as base:
        base.languages()  # refuse a missing base before taking over the screen
    if not sys.stdin.isatty():
        raise CalqueError("`calque browse` needs a terminal. In a script, use `calque templates list` or `calque sql`.")
    from kb.tui.app import run

    run(kb, parser, draft_model)


@app.command()
def info(kb: o.Base, json: o.AsJson = False) -> None:
    """Say what a base holds."""
    with opened(kb) as base:
        found = base.info()
    if json:
        print(as_json(found))
        return
    origins = ", ".join(f"{number:,} {origin}" for origin, number in found.templates.items())
    rows = {
        "parser": found.parser,
        **({"draft model": found.draft_model} if found.draft_model else {}),
        "examples": f"{found.examples:,}, of which {found.corrections:,} corrections",
        "templates": origins or 0,
        "glossary terms": found.terms,
        "dictionary senses": found.dictionary_senses,
        "classes": found.classes,
        "text sentences": found.text_sentences,
        "edits": found.edits,
        "weights": "tuned" if found.tuned else "default",
        "file": f"format {found.format}, {found.size / 1e6:.1f} MB",
    }
    show_table(("languages", f"{found.source} → {found.target}"), rows.items())


@app.command()
def conflicts(
    kb: o.Base,
    text: Annotated[str, Argument(help="Only those whose pattern or rivals hold this.")] = "",
    limit: o.Limit = 20,
    json: o.AsJson = False,
) -> None:
    """List source patterns with rival translations, those whose errors a condition would mend first."""
    with opened(kb) as base:
        found = base.conflicts(text, limit=limit or None, examples=2)
    if json:
        write_lines(map(as_json, found))
        return
    if not found:
        tell("No conflict holds that." if text.strip() else "There are no conflicts.")
        return
    for conflict in found:
        strays = f"; inconsistent in {counted(conflict.strays, 'pair')} or more" * bool(conflict.strays)
        show(f"{conflict.source}  {counted(conflict.errors, 'error')}{strays}")
        for stored, mends, breaks in conflict.offers:
            show(f"  offer [{stored.id}] {stored.notation}  mends {mends:,}, breaks {breaks:,}")
        for rival in conflict.rivals:
            template = rival.template
            show(f"  [{template.id}] {template.notation[len(conflict.source) + 1 :]}  ×{template.frequency}")
            for example in rival.examples:
                show(f"      {quoted(example)}")
        show()
    if held_out := found[0].held_out:
        tell(f"Errors were measured on {counted(held_out, 'pair')} held out in tuning, and offers as by --dry-run.")
    else:
        tell("The base is not tuned, so errors and offers are counted on its pairs, against the commonest rival.")
    tell("Accept an offer with `calque templates prefer`, or switch off a wrong rival with `calque templates disable`.")


@app.command()
def sql(
    kb: o.Base,
    query: Annotated[str, Argument(help="A SELECT statement.")],
    json: o.AsJson = False,
    csv: Annotated[bool, Option("--csv", help="Print CSV that is safe to open in a spreadsheet.")] = False,
) -> None:
    """Run read-only SQL."""
    if json and csv:
        raise BadParameter("choose --json or --csv, not both")
    with opened(kb) as base:
        for number, page in enumerate(base.sql_pages(query)):
            header = [] if number else [page.columns]
            if json:
                keys = _distinct(page.columns)
                write_lines(as_json(dict(zip(keys, row, strict=True))) for row in page.rows)
            elif csv:
                from kb.formats.export import csv_text

                sys.stdout.write(csv_text([*header, *page.rows]))
            else:
                show_rows([*header, *page.rows])


def _distinct(columns: list[str]) -> list[str]:
    """A join often repeats a name, and a JSON object cannot: the second `id` becomes `id_2`."""
    keys: list[str] = []
    for name in columns:
        numbered = (f"{name}_{number}" for number in itertools.count(2))
        keys.append(next(key for key in numbered if key not in keys + columns) if name in keys else name)
    return keys


@app.command()
def check(
    kb: o.Base,
    parser: o.Parser = None,
    strict: Annotated[bool, Option("--strict", help="Exit 1 on a warning about the grammar too.")] = False,
) -> None:
    """Verify the file, the templates and the corrections, and warn of mistakes in the written grammar."""
    with opened(kb, parser) as base:
        faults = base.check()
        mistakes = [] if faults else base.grammar_mistakes()
    for fault in faults:
        tell(f"{kb}: {fault}")
    if faults:
        raise Exit(1)
    for mistake in mistakes:
        tell(f"Warning: {mistake}")
    show(f"{kb} is intact, but its grammar has {counted(len(mistakes), 'warning')}." if mistakes else f"{kb} is sound.")
    if mistakes and strict:
        raise Exit(1)


@app.command()
def backup(kb: o.Base, copy: Annotated[Path, Argument(help="The copy to make.", readable=False)]) -> None:
    """Make a sound copy, even while another command writes."""
    with opened(kb) as base:
        base.backup(copy)
    show(f"Copied {kb} to {copy}.")


@examples_app.command()
def search(
    kb: o.Base,
    text: Annotated[str, Argument(help="Literal text, in either language.")] = "",
    limit: o.Limit = 20,
    json: o.AsJson = False,
) -> None:
    """Find the pairs that hold some text."""
    with opened(kb) as base:
        found = base.search_examples(text, limit=limit or None)
    if json:
        write_lines(map(as_json, found))
    elif found:
        show_table(("id", "source", "target"), [(pair.id, pair.source, pair.target) for pair in found])
    if not found or len(found) == limit:
        tell(f"These are the first {limit}; --limit 0 shows all." if found else "No example holds that.")


@examples_app.command("show")
def show_(
    kb: o.Base, example: Annotated[int, Argument(metavar="ID", min=1, max=2**62)], json: o.AsJson = False
) -> None:
    """Show a pair's bilingual brackets and its translation corresponding tree."""
    with opened(kb) as base:
        detail = base.example(example)
    if json:
        print(as_json(detail))
        return
    for line in (detail.pair.source, detail.pair.target, detail.brackets, ""):
        show(line)
    depths: list[int] = []
    for node in detail.nodes:
        depths.append(0 if node.parent is None else depths[node.parent] + 1)
    rows = [
        (
            "  " * depth + node.tag + " <>" * node.inverted,
            node.snode,
            node.stree,
            node.stc,
            node.source,
            node.target,
        )
        for depth, node in zip(depths, detail.nodes, strict=True)
    ]
    show_table(("node", "SNODE", "STREE", "STC", "source", "target"), rows)


@examples_app.command()
def export(
    kb: o.Base,
    file: Annotated[
        Path | None, Argument(help="Its ending chooses the format. Without it, TSV goes to stdout.", readable=False)
    ] = None,
    output: o.Output = None,
    format: Annotated[str | None, Option(help="tmx, tsv, csv or xlsx.")] = None,
) -> None:
    """Write the pairs as TMX, TSV, CSV or xlsx."""
    with opened(kb) as base:
        left_out = base.export_examples(file or output or "-", format=format)
    for skipped in left_out:
        tell(f"Pair {skipped.line} is left out: {skipped.reason}")
