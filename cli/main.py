"""The `calque` process: its streams, its signals and its exit. It imports nothing slow before it hears Ctrl+C."""

import contextlib
import gc
import io
import os
import signal
import sys
import threading

from .exit_codes import INTERRUPTED


def main() -> None:
    interruptions = _Interruptions()
    try:
        interruptions.listen()
        _prepare_streams()
        # A command makes many small objects and few cycles, and its threads hand the interpreter over often.
        # One that stays open collects them sooner, to keep each pause short.
        gc.set_threshold(50_000 if sys.argv[1:2] in (["browse"], ["review"], ["serve"]) else 400_000, 20, 100)
        sys.setswitchinterval(0.0005)
        # NumPy's matrices are small here, and its idle threads would spin on the cores that workers need.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        # Where workers are spawned, a helper process tidies up after `os._exit`, and would complain of having to.
        sys.warnoptions.append("ignore:resource_tracker:UserWarning")
        from kb.lean_imports import keep_imports_lean

        keep_imports_lean()
        from .app import run

        code = run(sys.argv[1:])
        interruptions.is_too_late = True
    except BaseException:
        interruptions.is_too_late = True
        # Compiled code and half-loaded libraries turn an interruption into errors of their own.
        if not interruptions.came:
            raise
        code = INTERRUPTED
    if code:
        with contextlib.suppress(OSError):
            print("Stopped.\n" if code == INTERRUPTED else "", end="", file=sys.stderr, flush=True)
        # The base is closed. An orderly exit would wait for workers, or fail again on flushing stdout.
        os._exit(code)
    gc.freeze()  # or Python would look every object over again before it ends


def _prepare_streams() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # closed by the caller
            setattr(sys, name, open(os.devnull, mode, encoding="utf-8"))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A terminal gets what it can show. A pipe or a file gets the same bytes on every system.
            knows_better = stream.isatty() and stream.encoding != "ascii"
            stream.reconfigure(encoding=stream.encoding if knows_better else "utf-8", errors="replace", newline="\n")


class _Interruptions:
    """Being told to end, or losing the terminal, is handled like Ctrl+C, so that the base is left as one file."""

    came = False
    is_too_late = False
    """Once the command has ended there is nothing to stop."""

    def listen(self) -> None:
        signal.signal(signal.SIGINT, self._interrupt)
        signal.signal(signal.SIGTERM, self._interrupt)
        if sys.platform == "win32":
            signal.signal(signal.SIGBREAK, self._interrupt)
        elif signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
            signal.signal(signal.SIGHUP, self._interrupt)
        sys.unraisablehook = self._raise_again

    def _interrupt(self, *_: object) -> None:
        self.came = True
        if not self.is_too_late:
            raise KeyboardInterrupt

    def _raise_again(self, ignored: "sys.UnraisableHookArgs") -> None:
        """Python drops an interruption that arrives in a finaliser or a callback from C."""
        if ignored.exc_type is KeyboardInterrupt:
            threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
        elif not self.came:
            sys.__unraisablehook__(ignored)
