"""`calque links`."""

from typing import Annotated

from typer import Argument, Typer

from . import options as o
from .output import as_json, counted, opened, show_table, tell, write_lines
from .previewing import Editor, edits

app = Typer(help="Mend a link between two words in every pair.", no_args_is_help=True)

Word = Annotated[str, Argument(help="A word of the source; a lemma stands for all its forms.")]
Target = Annotated[str, Argument(help="A word of the target, or several.")]


@app.command()
@edits
def forbid(kb: o.Base, word: Word, target: Target, *, editor: Editor) -> None:
    """Never link these two, and learn again from the pairs that did."""
    number = editor.make(kb, lambda base: base.forbid_link(word, target))
    editor.say(f"{word} is never linked to {target}. Learned {counted(number, 'pair')} again.")


@app.command()
@edits
def require(kb: o.Base, word: Word, target: Target, *, editor: Editor) -> None:
    """Link these two wherever a pair has both."""
    number = editor.make(kb, lambda base: base.require_link(word, target))
    editor.say(f"{word} is always linked to {target}. Learned {counted(number, 'pair')} again.")


@app.command()
@edits
def release(kb: o.Base, word: Word, target: Target, *, editor: Editor) -> None:
    """Leave these two to the aligner again."""
    number = editor.make(kb, lambda base: base.release_link(word, target))
    editor.say(f"{word} and {target} are left to the aligner. Learned {counted(number, 'pair')} again.")


@app.command("list")
def list_(kb: o.Base, json: o.AsJson = False) -> None:
    """List the links that are forbidden or required."""
    with opened(kb) as base:
        rules = base.link_rules()
    if json:
        write_lines(map(as_json, rules))
    elif rules:
        rows = [(word, target, "required" if required else "forbidden") for word, target, required in rules]
        show_table(("word", "target", "link"), rows)
    else:
        tell("No link is forbidden or required.")
