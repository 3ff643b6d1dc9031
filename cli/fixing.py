"""The commands that fix translations."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option, Typer

from kb import ReadOptions

from . import options as o
from .inspecting import examples_app
from .output import as_json, counted, opened, plain, show, show_table, tell, write_lines
from .previewing import Editor, edits

if TYPE_CHECKING:
    from kb import CorrectionPreview, KnowledgeBase, StoredTemplate

app = Typer()


class Reach(StrEnum):
    sentence = "sentence"
    similar = "similar"
    wide = "wide"


@app.command()
def correct(
    kb: o.Base,
    source: Annotated[str, Argument(help="A sentence.")],
    target: Annotated[str, Argument(help="Its right translation.")],
    parser: o.Parser = None,
    json: o.AsJson = False,
    reach: Annotated[
        Reach,
        Option(help="This sentence only; those that share what the change depended on; or all with the changed words."),
    ] = Reach.similar,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Only say what would be learned, and which stored sentences would change.")
    ] = False,
    context: Annotated[str | None, Option(metavar="TEXT", help="Only under this msgctxt, unit id or key.")] = None,
    plural: Annotated[str | None, Option(metavar="CATEGORY", help="Only this plural form, such as few.")] = None,
) -> None:
    """Teach one sentence. The fix carries to sentences like it."""
    with opened(kb, parser) as base:
        preview = (
            base.preview_correction(source, target, reach=reach, context=context, plural=plural) if dry_run else None
        )
        taught = (
            preview.templates if preview else base.correct(source, target, reach=reach, context=context, plural=plural)
        )
    if json:
        fields = plain(preview) if preview else {"templates": plain(taught)}
        print(as_json({"source": source, "translation": target, **fields}))
        return
    show(f"{source} → {target}")
    kept = "the sentence itself is kept" + ("." if reach == Reach.sentence else " as an example.")
    show(
        f"{'Would learn' if preview else 'Learned'} {counted(len(taught), 'template')}{':' if taught else '; ' + kept}"
    )
    for each in taught:
        show(f"  {each.notation}" if preview else f"  [{each.id}] {each.notation}")
    if preview:
        _show_effect(preview)


def _show_effect(preview: "CorrectionPreview") -> None:
    if preview.refused:
        show("Too wide to keep:")
    for notation, reason in preview.refused:
        show(f"  {notation}   ({reason})")
    changed = len(preview.changes) + preview.more
    show(f"{counted(changed, 'stored sentence')} would change:" if changed else "No stored sentence would change.")
    for source, before, after in preview.changes:
        show(f"  {source}")
        show(f"    {before} → {after}")
    if preview.more:
        show(f"  and {preview.more:,} more")
    tell("Nothing was changed.")


def show_what_remains(base: "KnowledgeBase", disabled: "StoredTemplate", sentence: str, before: str) -> None:
    """Say what disabling did to a sentence, and if nothing, what writes the template's words."""
    after = base.translate(sentence).translation
    show(f"{before} → {after}" if after != before else f"{after} stays as it was.")
    for step in base.still_written(disabled, sentence) if after == before else ():
        giver = f"[{step.template.id}] {step.template.notation}" if step.template else step.translation
        show(f"  “{step.source}” is now given by {giver}   ({step.reason.partition(';')[0]})")


@app.command()
def audit(kb: o.Base, limit: o.Limit = 20, json: o.AsJson = False) -> None:
    """List the stored pairs that look wrong, the worst first."""
    with opened(kb) as base:
        suspects = base.audit(limit=limit or None)
    if json:
        write_lines(map(as_json, suspects))
        return
    for each in suspects:
        show(f"[{each.id}] {each.reason}" + (f"   ({each.file}, line {each.line})" if each.file and each.line else ""))
        show(f"    {each.source}")
        show(f"    {each.target}")
    tell("Remove pairs with `calque examples remove KB ID...`." if suspects else "No pair looks wrong.")


@examples_app.command()
@edits
def remove(
    kb: o.Base,
    ids: Annotated[list[int], Argument(metavar="ID...", min=1, max=2**62, help="As `audit` or `search` gives them.")],
    *,
    editor: Editor,
) -> None:
    """Forget pairs and what they taught. `calque undo` puts them back."""
    removed = editor.make(kb, lambda base: base.remove_examples(ids))
    for pair in removed:
        editor.say(f"Removed [{pair.id}] {pair.source} → {pair.target}")


@app.command()
@o.reads_files()
@edits
def glossary(
    kb: o.Base,
    file: Annotated[
        Path | None, Argument(help="Terms and their translations. Without it, list the terms.", readable=False)
    ] = None,
    *,
    options: ReadOptions,
    editor: Editor,
) -> None:
    """Add terms that must be used."""
    if file:
        number = editor.make(kb, lambda base: base.load_glossary(file, options=options))
        print(as_json({"terms": number}) if editor.json else f"Loaded {counted(number, 'term')}.")
        return
    with opened(kb) as base:
        if editor.json:
            write_lines(map(as_json, base.glossary()))
        else:
            show_table(
                ("id", "term", "translation"),
                [(f"g{term.id}", term.source, term.target) for term in base.glossary()],
            )


@app.command()
def history(kb: o.Base, limit: o.Limit = 0, json: o.AsJson = False) -> None:
    """List the edits, the newest first."""
    with opened(kb) as base:
        made = base.history(limit=limit or None)
    if json:
        write_lines(map(as_json, made))
    elif made:
        show_table(("edit", "when", "kind", "what"), made)
    else:
        tell("There are no edits yet.")


@app.command()
@edits
def undo(kb: o.Base, *, editor: Editor) -> None:
    """Take the last edit back."""
    edit = editor.make(kb, lambda base: base.undo())
    editor.say(f"Undid {edit.kind}: {edit.summary}")
