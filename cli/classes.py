"""`calque classes`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from kb import ReadOptions

from . import options as o
from .output import as_json, counted, opened, show_table, tell, write_lines
from .previewing import Editor, edits

app = Typer(help="Load, induce and review semantic classes.", no_args_is_help=True)

Name = Annotated[str, Argument(help="A class.")]


@app.command()
@o.reads_files()
@edits
def load(
    kb: o.Base,
    file: Annotated[Path, Argument(help="Rows of a word, then its class.", readable=False)],
    *,
    options: ReadOptions,
    editor: Editor,
) -> None:
    """Add classes, and refine conflicts by them."""
    number = editor.make(kb, lambda base: base.load_classes(file, options=options))
    editor.say(f"Loaded {counted(number, 'word')}.")


@app.command()
@o.reads_files(*o.LANGUAGES_AND_ENCODING)
@edits
def induce(
    kb: o.Base,
    file: Annotated[Path, Argument(help="Text, a sentence a line.", readable=False)],
    language: Annotated[str | None, Option(metavar="CODE", help="The text's; by default the base's source.")] = None,
    *,
    options: ReadOptions,
    editor: Editor,
) -> None:
    """Find classes and patterns in text of one language."""
    found = editor.make(kb, lambda base: base.induce_classes(file, language=language, options=options))
    editor.say(f"Induced {counted(len(found), 'class')}. Review them with `calque classes list` or `calque browse`.")


@app.command("list")
def list_(
    kb: o.Base,
    defaults: Annotated[bool, Option("--defaults", help="Also those that ship with Calque.")] = False,
    json: o.AsJson = False,
) -> None:
    """List the classes and their members."""
    with opened(kb) as base:
        found = base.classes(defaults=defaults)
    if json:
        write_lines(map(as_json, found))
    elif found:
        show_table(
            ("class", "origin", "members"),
            [(each.name, each.origin, ", ".join(each.members)) for each in found],
        )
    else:
        tell("The base has no classes of its own; --defaults shows those that ship with Calque.")


@app.command()
@edits
def name(
    kb: o.Base,
    old_name: Name,
    new_name: Annotated[str, Argument(help="An existing name merges the two.")],
    *,
    editor: Editor,
) -> None:
    """Rename a class, or merge it into another."""
    editor.make(kb, lambda base: base.name_class(old_name, new_name))
    editor.say(f"{old_name} is now {new_name}.")


@app.command()
@edits
def add(
    kb: o.Base, name: Name, words: Annotated[list[str], Argument(help="The new members.")], *, editor: Editor
) -> None:
    """Put words in a class, which may be new or one that ships with Calque."""
    editor.make(kb, lambda base: base.add_to_class(name, words))
    editor.say(f"Put {counted(len(words), 'word')} in {name}.")


@app.command()
@edits
def prune(
    kb: o.Base, name: Name, words: Annotated[list[str], Argument(help="The members to remove.")], *, editor: Editor
) -> None:
    """Take words out of a class."""
    editor.make(kb, lambda base: base.prune_class(name, words))
    editor.say(f"Took {counted(len(words), 'word')} out of {name}.")


@app.command()
@edits
def reject(kb: o.Base, name: Name, *, editor: Editor) -> None:
    """Remove a class and its patterns."""
    editor.make(kb, lambda base: base.reject_class(name))
    editor.say(f"Removed {name}.")


@app.command()
def patterns(kb: o.Base, json: o.AsJson = False) -> None:
    """List the induced patterns, the most useful first."""
    with opened(kb) as base:
        found = base.patterns()
    if json:
        write_lines(map(as_json, found))
    else:
        show_table(
            ("id", "seen", "pattern", "example"),
            [(each.id, each.frequency, each.text, "".join(each.examples[:1])) for each in found],
        )


@app.command()
@edits
def template(
    kb: o.Base,
    pattern: Annotated[int, Argument(help="Its id.")],
    translation: Annotated[str, Argument(help="With <name> for each of its classes.")],
    *,
    editor: Editor,
) -> None:
    """Make a template by translating a pattern."""
    stored = editor.make(kb, lambda base: base.add_pattern_template(pattern, translation))
    editor.say(f"Added template {stored.id}: {stored.notation}")
