"""`calque templates`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option, Typer

from kb import ORIGINS, ReadOptions

from . import options as o
from .fixing import show_what_remains
from .output import as_json, counted, opened, plain, show, show_table, tell, write_lines
from .previewing import Editor, edits
from .tracing import quoted

if TYPE_CHECKING:
    from kb import KnowledgeBase

app = Typer(help="Read, write and switch off templates.", no_args_is_help=True)

TemplateId = Annotated[str, Argument(metavar="ID", help="As `templates list` or `explain` gives it.")]
Origin = Annotated[str | None, Option(help=f"One of {', '.join(ORIGINS)}.")]


@app.command("list")
def list_(
    kb: o.Base,
    text: Annotated[str, Argument(help="Only those whose notation holds this.")] = "",
    tag: Annotated[str | None, Option(help="Structure templates of this phrase tag.")] = None,
    word: Annotated[str | None, Option(help="Word-selection templates of this lemma.")] = None,
    origin: Origin = None,
    limit: o.Limit = 50,
    json: o.AsJson = False,
) -> None:
    """List templates: your own, then the most frequent."""
    with opened(kb) as base:
        found = base.templates(text, tag=tag, word=word, origin=origin, limit=limit or None)
    if json:
        write_lines(map(as_json, found))
        return
    rows = [(each.id, each.frequency, each.origin + ", disabled" * each.disabled, each.notation) for each in found]
    show_table(("id", "seen", "origin", "template"), rows)
    if len(found) == limit > 0:
        tell(f"These are the first {limit}; --limit 0 shows all.")


@app.command("show")
def show_(
    kb: o.Base,
    template_id: TemplateId,
    examples: Annotated[
        int, Option("--examples", "--limit", min=0, max=10**9, help="Show at most this many examples; 0 for all.")
    ] = 50,
    json: o.AsJson = False,
) -> None:
    """Show a template in plain words, with its rivals and examples."""
    with opened(kb) as base:
        detail = base.template(template_id, examples=examples or None)
    if len(detail.examples) == examples < detail.template.frequency:
        tell(f"These are its first {examples} examples; --examples 0 shows all.")
    if json:
        fields = plain(detail)
        print(as_json(fields.pop("template") | fields))
        return
    template = detail.template
    show(template.notation)
    # Only what was learned and stored has been counted.
    is_counted = template.origin in ("learned", "refined", "memory") and template.frequency > 0
    seen = f", seen {counted(template.frequency, 'time')}" * is_counted
    show(template.origin + seen + ", disabled" * template.disabled)
    sections = {
        "In words": detail.description,
        "Rivals": [f"[{each.id}] {each.notation}  ×{each.frequency}" for each in detail.rivals[:10]],
        "Refined as": [f"[{each.id}] {each.notation}" for each in detail.refinements],
        "Examples": [quoted(each) for each in detail.examples],
    }
    for title, lines in sections.items():
        for line in ("", title, *(f"  {line}" for line in lines)) if lines else ():
            show(line)


@app.command()
@o.reads_files("source", "target")
@edits
def add(
    kb: o.Base, template: Annotated[str, Argument(help="In the notation.")], *, options: ReadOptions, editor: Editor
) -> None:
    """Write a template. It outranks whatever was learned."""
    stored = editor.make(kb, lambda base: base.add_template(template, options=options))
    editor.say(f"Added template {stored.id}: {stored.notation}")


@app.command()
@edits
def change(
    kb: o.Base, template_id: TemplateId, template: Annotated[str, Argument(help="In the notation.")], *, editor: Editor
) -> None:
    """Disable a template and write another in its place."""
    stored = editor.make(kb, lambda base: base.change_template(template_id, template))
    editor.say(f"Template {stored.id} takes its place: {stored.notation}")


@app.command()
@edits
def prefer(kb: o.Base, template_id: TemplateId, *, editor: Editor) -> None:
    """Settle a conflict: make a rival or a suggestion a written template."""
    stored = editor.make(kb, lambda base: base.prefer_template(template_id))
    editor.say(f"Added template {stored.id}: {stored.notation}")


@app.command()
@o.reads_files(*o.LANGUAGES_AND_ENCODING)
@edits
def load(
    kb: o.Base,
    file: Annotated[Path, Argument(help="A template a line; - is stdin.", readable=False)],
    parser: o.Parser = None,
    as_learned: Annotated[
        bool, Option("--as-learned", help="Let them compete by their frequencies, and not outrank what was learned.")
    ] = False,
    replace: Annotated[
        bool, Option("--replace", help="Also remove the templates that this file gave before and no longer holds.")
    ] = False,
    *,
    options: ReadOptions,
    editor: Editor,
) -> None:
    """Add a file of templates, whole or not at all."""
    number = editor.make(
        kb, lambda base: base.load_templates(file, options=options, as_learned=as_learned, replace=replace), parser
    )
    editor.say(f"Loaded {counted(number, 'template')}.")


@app.command()
def export(kb: o.Base, origin: Origin = None, output: o.Output = None) -> None:
    """Print the enabled templates in the notation, a template a line."""
    o.refuse_base_as_output(kb, output)
    with opened(kb) as base:
        write_lines(base.export_templates(origin=origin), output)


@app.command()
@edits
def disable(
    kb: o.Base,
    template_id: TemplateId,
    sentence: Annotated[str | None, Option(help="Show what this sentence gives then.")] = None,
    *,
    editor: Editor,
) -> None:
    """Stop using a template, a stored sentence, a correction or a term."""

    def switch_off(base: "KnowledgeBase") -> None:
        before = base.translate(sentence).translation if sentence else ""
        stored = base.disable_template(template_id)
        if not editor.dry_run:
            editor.say(f"Disabled template {stored.id}: {stored.notation}")
        if sentence and not editor.json:
            show_what_remains(base, stored, sentence, before)

    editor.make(kb, switch_off)


@app.command()
@edits
def enable(kb: o.Base, template_id: TemplateId, *, editor: Editor) -> None:
    """Use a disabled template again."""
    stored = editor.make(kb, lambda base: base.enable_template(template_id))
    editor.say(f"Enabled template {stored.id}: {stored.notation}")
