"""Bringing an existing base into a project: its pairs and its edits become the project's text files."""

from pathlib import Path

from ..api import edit_files
from ..api.edit_files import KINDS, MEMORY
from ..errors import InputError
from ..files import nearby_name
from ..knowledge_base import KnowledgeBase
from ..language_codes import same_language
from ..progress import Progress
from ..store import examples
from .recollecting import recollect
from .state import State
from .survey import Survey


def languages_of(path: Path, source: str | None = None) -> tuple[str, str]:
    with KnowledgeBase(path) as base, base._reading():
        own, target = base._locales()
    if source and not same_language(own, source):
        raise InputError(f"translates from {own}, and the project from {source}; name another base", str(path))
    return own, target


def adopt(path: Path, survey: Survey, folder: Path, progress: Progress) -> None:
    """The base also tells which of the project's translations are stale, or its own drafts. It stays as it is."""
    with KnowledgeBase(path) as base, base._reading() as db:
        recollect(db, survey)
        records = {kind.name: edit_files.in_base(db, kind) for kind in KINDS}
        own, mended = survey.corpus().pairs, examples.mended(db)
        # The project's files hold their own pairs, and newer translations of their own entries.
        held = {(pair.source, pair.target) for pair in own}
        placed = {(pair.source, pair.unit) for pair in own if pair.unit}
        held |= {
            pair[1:3] for pair in examples.pairs(db) if (pair.source, pair.unit) in placed and pair.id not in mended
        }
    pairs = records[MEMORY.name] = {
        key: found
        for key, found in records[MEMORY.name].items()
        if (found[1]["source"], found[1]["target"]) not in held
    }
    edit_files.add_records(folder, records)
    State(survey.facts(), survey.state.knowledge).write(folder / "state")
    edits = sum(map(len, records.values())) - len(pairs)
    progress.notice(f"{path} gave {len(pairs):,} more pairs and {edits:,} lines of edits to {nearby_name(folder)}.")
