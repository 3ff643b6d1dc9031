"""`calque placeholders`."""

from typing import Annotated

from typer import Argument, Typer

from kb import ReadOptions

from . import options as o
from .output import opened, tell, write_lines
from .previewing import Editor, edits

app = Typer(help="Name your own kinds of placeholder, which are copied and never translated.", no_args_is_help=True)

Pattern = Annotated[str, Argument(help="A regular expression, such as '@@\\w+@@'.")]


@app.command()
@o.reads_files("source", "target")
@edits
def add(kb: o.Base, pattern: Pattern, *, options: ReadOptions, editor: Editor) -> None:
    """Copy whatever a pattern matches."""
    editor.make(kb, lambda base: base.add_placeholder(pattern, options=options))
    editor.say(f"What matches {pattern} is copied as it is.")


@app.command()
@edits
def remove(kb: o.Base, pattern: Pattern, *, editor: Editor) -> None:
    """Take a pattern out."""
    editor.make(kb, lambda base: base.remove_placeholder(pattern))
    editor.say(f"Removed {pattern}.")


@app.command("list")
def list_(kb: o.Base) -> None:
    """List your patterns."""
    with opened(kb) as base:
        patterns = base.placeholders()
    if patterns:
        write_lines(patterns)
    else:
        tell("The base has no patterns of its own. Add one with `calque placeholders add`.")
