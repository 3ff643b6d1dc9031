"""Puts the commands together, and turns errors into messages and exit codes.

Each command imports the engine only when it runs, so that `status` and `--help` do not wait for it.
"""

import sys
from typing import Annotated

from typer import Exit, Option, Typer

from kb import CalqueError, Cancelled
from kb.files import is_closed_pipe

from . import (
    background,
    classes,
    fixing,
    inspecting,
    learning,
    links,
    placeholders,
    project,
    reviewing,
    serving,
    templates,
    translating,
    workbench,
)
from .exit_codes import INTERRUPTED
from .output import tell

app = Typer(
    name="calque",
    help="Machine translation that people can read and fix. Start with: calque demo",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for commands in (project.app, learning.app, translating.app, reviewing.app, fixing.app, inspecting.app, serving.app):
    app.add_typer(commands)
app.add_typer(background.app)
app.add_typer(workbench.app)
app.add_typer(templates.app, name="templates")
app.add_typer(inspecting.examples_app, name="examples")
app.add_typer(classes.app, name="classes")
app.add_typer(links.app, name="links")
app.add_typer(placeholders.app, name="placeholders")
app.add_typer(learning.parser_app, name="parser")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"calque {version('calque-kb')}")
        raise Exit


@app.callback()
def _options(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


def run(arguments: list[str]) -> int:
    """Run one command and return its exit code."""
    try:
        if any("\udc80" <= character <= "\udcff" for argument in arguments for character in argument):
            raise CalqueError("An argument is not valid UTF-8. Set the terminal to UTF-8, or put the text in a file.")
        try:
            app(arguments, prog_name="calque")
        finally:
            sys.stdout.flush()
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else 0
    except Cancelled:
        return INTERRUPTED
    except CalqueError as error:
        tell(f"Error: {error}")
        return 1
    except OSError as error:
        if not is_closed_pipe(error):
            place = error.filename or "the output"
            tell(f"Error: {place}: {error.strerror}. Check the space and the permissions there.")
        return 1
    except MemoryError:
        tell("Error: out of memory. Close other programs, or work on less at a time.")
        return 1
    return 0
