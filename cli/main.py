"""Puts the commands together, and turns errors into messages and exit codes."""

import gc
import io
import os
import signal
import sys
import threading
from typing import Annotated

from typer import Exit, Option, Typer

from kb import CalqueError, Cancelled

from . import classes, fixing, inspecting, learning, templates, translating
from .output import tell

_INTERRUPTED = 130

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
        return _INTERRUPTED
    except BrokenPipeError:
        return 1
    except CalqueError as error:
        tell(f"Error: {error}")
        return 1
    except OSError as error:
        tell(f"Error: {error.filename or 'the output'}: {error.strerror}. Check the space and the permissions there.")
        return 1
    except MemoryError:
        tell("Error: out of memory. Close other programs, or work on less at a time.")
        return 1
    return 0


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    # A command makes many small objects and few cycles, and its threads hand the interpreter over often.
    gc.set_threshold(50_000, 20, 100)
    sys.setswitchinterval(0.0005)
    interrupted = _listen_for_interruptions()
    try:
        code = run(sys.argv[1:])
    except BaseException:
        # Compiled code and half-loaded libraries turn an interruption into errors of their own.
        if not interrupted.is_set():
            raise
        code = _INTERRUPTED
    if code == _INTERRUPTED:
        tell("Stopped.")
    if code:
        # The base is closed. An orderly exit would wait for workers, or fail again on flushing stdout.
        sys.stderr.flush()
        os._exit(code)


def _listen_for_interruptions() -> threading.Event:
    """Being told to end is handled like Ctrl+C, so that the base is closed and left as one file."""
    interrupted = threading.Event()

    def interrupt(*_: object) -> None:
        interrupted.set()
        raise KeyboardInterrupt

    def raise_again(ignored: "sys.UnraisableHookArgs") -> None:
        """Python drops an interruption that arrives in a finaliser or a callback from C."""
        if ignored.exc_type is KeyboardInterrupt:
            threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
        elif not interrupted.is_set():
            sys.__unraisablehook__(ignored)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, interrupt)
    sys.unraisablehook = raise_again
    return interrupted
