"""`--dry-run` for the commands that edit."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, TypeVar

from typer import BadParameter, Exit, Option

from . import options as o
from .output import as_json, opened, plain, show, tell

if TYPE_CHECKING:
    from kb import Effect, KnowledgeBase, Shift

Result = TypeVar("Result")
_PANEL = "Trying it first"
_OPTIONS: dict[str, Any] = {
    "dry_run": Annotated[
        bool, Option("--dry-run", help="Say which sentences would change, and write nothing.", rich_help_panel=_PANEL)
    ],
    "sample": Annotated[
        int | None,
        Option(
            min=0, max=10**9, help="Try this many stored sentences: 200 by default, 0 for all.", rich_help_panel=_PANEL
        ),
    ],
    "regress": Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="Also try these; by default, the file last given to `regress`.",
            readable=False,
            rich_help_panel=_PANEL,
        ),
    ],
    "json": Annotated[bool, Option("--json", help="Print JSON.", rich_help_panel=_PANEL)],
}


class Editor(NamedTuple):
    """Makes a command's edit, or only shows its effect."""

    dry_run: bool
    sample: int | None
    regress: Path | None
    json: bool

    def make(self, kb: Path, edit: "Callable[[KnowledgeBase], Result]", parser: str | None = None) -> Result:
        """Make the edit and return its result. A dry run prints its effect instead, and ends the command."""
        if not self.dry_run and (self.sample is not None or self.regress):
            raise BadParameter("--sample and --regress are for --dry-run")
        with opened(kb, parser) as base:
            if not self.dry_run:
                return edit(base)
            printed = 0

            def report(effect: "Effect") -> None:
                nonlocal printed
                for shift in () if self.json else effect.changes[printed:]:
                    _show(shift)
                printed = len(effect.changes)

            limit: dict[str, Any] = {} if self.sample is None else {"limit": self.sample or None}
            effect = base.preview_edit(edit, regression=self.regress, report=report, **limit)
        for warning in effect.warnings:
            tell(warning)
        if self.json:
            print(as_json(plain(effect) | {"closer": effect.closer, "further": effect.further}))
        else:
            show(str(effect))
        tell("Nothing was changed." + " --sample 0 tries every sentence." * bool(effect.untried))
        raise Exit

    def say(self, message: str) -> None:
        """Print what the edit did."""
        if self.json:
            print(as_json({"done": message}))
        else:
            show(message)


def edits(command: o.Command) -> o.Command:
    """Give a command the options of a dry run, gathered in its `editor` argument."""
    return o.gathering(command, "editor", _OPTIONS, lambda values: Editor(**values))


def _show(shift: "Shift") -> None:
    verdict = "closer" if shift.gain > 0 else "further" if shift.gain < 0 else "changes"
    show(f"{verdict:<8} {shift.source}" + "   (regression file)" * shift.is_regression)
    for name, text in (("now", shift.before), ("then", shift.after), ("wanted", shift.reference)):
        if text or name != "wanted":
            show(f"  {name:<6} {text}")
    sys.stdout.flush()
