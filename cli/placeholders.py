"""`calque placeholders`."""

from typing import Annotated

from typer import Argument, Typer

from kb import ReadOptions

from . import options as o
from .output import opened, show, tell, write_lines

app = Typer(help="Name your own kinds of placeholder, which are copied and never translated.", no_args_is_help=True)

Pattern = Annotated[str, Argument(help="A regular expression, such as '@@\\w+@@'.")]


@app.command()
@o.reads_files("source", "target")
def add(kb: o.Base, pattern: Pattern, *, options: ReadOptions) -> None:
    """Copy whatever a pattern matches."""
    with opened(kb) as base:
        base.add_placeholder(pattern, options=options)
    show(f"What matches {pattern} is copied as it is.")


@app.command()
def remove(kb: o.Base, pattern: Pattern) -> None:
    """Take a pattern out."""
    with opened(kb) as base:
        base.remove_placeholder(pattern)
    show(f"Removed {pattern}.")


@app.command("list")
def list_(kb: o.Base) -> None:
    """List your patterns."""
    with opened(kb) as base:
        patterns = base.placeholders()
    if patterns:
        write_lines(patterns)
    else:
        tell("The base has no patterns of its own. Add one with `calque placeholders add`.")
