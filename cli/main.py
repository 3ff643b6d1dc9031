"""Puts the commands together, and turns errors into messages and exit codes."""

import io
import os
import signal
import sys
from importlib.metadata import version as installed_version
from typing import Annotated

from typer import Exit, Option, Typer

from kb import CalqueError

from . import classes, fixing, inspecting, learning, templates, translating
from .output import tell

app = Typer(
    name="calque",
    help="Machine translation that people can read and fix. Start with: calque demo",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for commands in (learning.app, translating.app, fixing.app, inspecting.app):
    app.add_typer(commands)
app.add_typer(templates.app, name="templates")
app.add_typer(inspecting.examples_app, name="examples")
app.add_typer(classes.app, name="classes")
app.add_typer(learning.parser_app, name="parser")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"calque {installed_version('calque-kb')}")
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
        if any(not argument.isprintable() and "\udc80" <= max(argument) <= "\udcff" for argument in arguments):
            raise CalqueError("An argument is not valid UTF-8. Set the terminal to UTF-8, or put the text in a file.")
        try:
            app(arguments, prog_name="calque")
        finally:
            sys.stdout.flush()
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else 0
    except CalqueError as error:
        tell(f"Error: {error}")
        return 1
    except OSError as error:
        # Python would fail again, noisily, on flushing stdout as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            tell(
                f"Error: {error.filename or 'the output'}: {error.strerror}. Check the space and the permissions there."
            )
        return 1
    return 0


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    # Being told to end is handled like Ctrl+C, so that the base is closed and left as one file.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    sys.exit(run(sys.argv[1:]))
