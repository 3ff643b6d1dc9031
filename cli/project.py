"""The commands that keep a whole project translated."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, BadParameter, Exit, Option, Typer

from kb import ENTRY_STATES
from kb.files import nearby_name

from . import options as o
from .output import as_json, counted, reporting, show, show_cost, show_table, tell

if TYPE_CHECKING:
    from kb import Status, Synced

app = Typer()

Languages = Annotated[list[str] | None, Argument(metavar="[LANG]...", help="Some of the targets. All by default.")]
_NAMED, _NAMED_OF_SEVERAL = 20, 3
"""How many entries in each state are listed, for one language and for each of several."""


@app.command()
def init(
    source: Annotated[str | None, Option(metavar="LANG", help="The source language. en by default.")] = None,
    target: Annotated[
        list[str] | None, Option(metavar="LANG", help="A target. By default, those that have files.")
    ] = None,
    no_background: Annotated[bool, Option("--no-background", help="Download no general vocabulary.")] = False,
    base: Annotated[
        list[Path] | None, Option(metavar="KB", help="Bring in an existing base's pairs and edits.", readable=False)
    ] = None,
) -> None:
    """Write a calque.toml for the strings in this folder."""
    from kb import Project

    targets = [tag.strip() for each in target or () for tag in each.split(",")]
    with reporting() as terminal:
        project = Project.init(
            source=source, targets=targets, background=not no_background, bases=base or (), progress=terminal
        )
    name = nearby_name(project.root / "calque.toml")
    if not project.targets:
        show(f"Wrote {name}. No translations were found, so name its `targets`, then run `calque sync`.")
        return
    files = counted(len(project.files(project.targets[0])), "file")
    show(f"{name} has {files} from {project.source} to {', '.join(project.targets)}. Check it, then run `calque sync`.")


@app.command()
@o.drafts
def sync(
    languages: Languages = None,
    redraft: Annotated[bool, Option("--redraft", help="Also replace stale translations, and every draft.")] = False,
    prune: Annotated[bool, Option("--prune", help="Remove the keys that have left the source.")] = False,
    min_confidence: Annotated[float | None, Option(min=0, max=1, help="Write no draft that is less sure.")] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Say what would be done and sent, and write nothing.")] = False,
    parser: o.Parser = None,
    *,
    draft_model: o.Drafts,
) -> None:
    """Learn what people translated, and draft what is missing, in every language of the project."""
    from kb import Project

    def show_report(report: "Synced") -> None:
        terminal.stop()
        show(f"{report.language}: {_done(report, dry_run)}")
        if report.cost:
            show_cost(report.cost)
        _list(report.status, ("stale", "broken", "unused"), tell, len(languages or project.targets))

    with reporting() as terminal:
        project = Project(progress=terminal)
        reports = project.sync(
            *languages or (),
            redraft=redraft,
            prune=prune,
            min_confidence=min_confidence,
            dry_run=dry_run,
            parser=parser,
            draft_model=draft_model,
            on_done=show_report,
        )
    _fail_on_faults(report.status for report in reports)


@app.command()
def accept(
    language: Annotated[str, Argument(metavar="LANG", help="One of the targets.")],
    keys: Annotated[
        list[str] | None, Argument(metavar="[KEY]...", help="As `status` names them. FILE:KEY is in one file.")
    ] = None,
    everything: Annotated[bool, Option("--all", help="Every draft and stale entry.")] = False,
) -> None:
    """Say that drafts or stale entries are right as they stand."""
    from kb import Project

    if bool(keys) == everything:
        raise BadParameter("give some keys, or --all")
    with reporting() as terminal:
        accepted = Project(progress=terminal).accept(language, keys or (), everything=everything)
    show(f"Accepted {len(accepted):,}." if accepted else "None of these is a draft or stale.")


@app.command()
def status(
    languages: Languages = None,
    json: o.AsJson = False,
    fail_on: Annotated[
        list[str] | None, Option(metavar="STATE,...", help=f"Exit 1 if any entry is so: {', '.join(ENTRY_STATES)}.")
    ] = None,
) -> None:
    """Count the missing, stale, draft, broken and unused entries of each language. It needs no base."""
    from kb import Project

    failing = [state.strip() for each in fail_on or () for state in each.split(",") if state.strip()]
    if unknown := [state for state in failing if state not in ENTRY_STATES]:
        raise BadParameter(f"there is no state {unknown[0]!r}; choose among {', '.join(ENTRY_STATES)}")
    found = Project().status(*languages or ())
    if json:
        for finding in (finding for each in found for finding in each.findings):
            print(as_json({name: value for name, value in finding._asdict().items() if value is not None}))
    else:
        rows = ([each.language, *(f"{n:,}" for n in (each.entries, *each.counts.values()))] for each in found)
        show_table(("language", "entries", *ENTRY_STATES), rows)
        for each in found:
            _list(each, dict.fromkeys(("stale", "broken", "unused", *failing)), show, len(found))
    _fail_on_faults(found)
    if counts := [f"{n:,} {state}" for state in dict.fromkeys(failing) if (n := sum(e.counts[state] for e in found))]:
        tell(f"Failed, as entries are {', '.join(counts)}.")
        raise Exit(1)


def _done(report: "Synced", is_dry: bool) -> str:
    if not report.is_done:
        return "not done."
    work = (
        (report.learned, "learn", "learned", "pair"),
        (report.drafted, "draft", "drafted", ""),
        (report.redrafted, "draft again", "drafted again", ""),
        (report.withheld, "hold back", "held back", "draft"),
        (report.renamed, "copy", "copied", "renamed key"),
        (report.removed, "remove", "removed", "unused key"),
        (len(report.files), "write", "wrote", "file"),
    )
    parts = [f"{will if is_dry else did} {counted(n, noun) if noun else f'{n:,}'}" for n, will, did, noun in work if n]
    left = ", ".join(f"{count:,} {state}" for state, count in report.status.counts.items() if count)
    return ("would " * is_dry + ", ".join(parts) if parts else "nothing to do") + (f". Now {left}." if left else ".")


def _list(status: "Status", states: Iterable[str], say: Callable[[str], None], languages: int) -> None:
    most = _NAMED if languages == 1 else _NAMED_OF_SEVERAL
    for state in states:
        found = [each for each in status.findings if each.state == state]
        for each in found[:most]:
            detail = each.detail and (f'its source was "{_short(each.detail)}"' if state == "stale" else each.detail)
            say(f"  {each.file}: {_short(each.key)} is {state}" + (f", as {detail}" if detail else ""))
        if len(found) > most:
            say(f"  {len(found) - most:,} more are {state}; `calque status {status.language} --json` lists them all.")


def _short(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= 70 else f"{text[:69]}…"


def _fail_on_faults(found: "Iterable[Status]") -> None:
    faults = dict.fromkeys(str(fault) for status in found for fault in status.faults)
    for fault in faults:
        tell(f"Error: {fault}")
    if faults:
        raise Exit(1)
