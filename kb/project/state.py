"""A language's `state` file: what each translation was made for, and by whom.

It is a set of facts. A merge may leave several for one entry, or bring back an old one, so a fact counts only
while the entry has its very text.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ..formats.shared_lines import Record, read_records, write_records

CHART, MODEL = "chart", "model"


class Fact(NamedTuple):
    """One without a `file` is a person's translation whose entry has gone, which is still learned."""

    file: str = ""
    key: str = ""
    """Empty where the format has none."""
    source: str = ""
    text: str = ""
    plural: str | None = None
    draft: str | None = None
    """`CHART` or `MODEL`. None for a person's text."""
    confidence: float | None = None
    marked: str | None = None
    """If the file marks it for review, a digest of the source that it had then."""
    held: bool = False
    """Whether it is a draft that was not written. Its text is empty if none could be made."""
    unused: bool = False
    old_source: str | None = None
    """This and `old_text` are the stale translation that a draft replaced."""
    old_text: str | None = None
    rejected: str | None = None
    """A person's text for this very source, which a person then deleted or had redrafted."""


_FIELDS: dict[str, Any] = dict.fromkeys((*Fact._fields, "drafts", "knew"), str)
_FIELDS |= {"confidence": (int, float), "held": bool, "unused": bool, "background": bool}


class Knowledge(NamedTuple):
    """What the drafts of the chart, or of a model, were made from."""

    drafts: str
    knew: str
    """A digest of the pairs and the edits."""
    background: bool = False


@dataclass
class State:
    facts: list[Fact] = field(default_factory=list)
    knowledge: list[Knowledge] = field(default_factory=list)

    @classmethod
    def read(cls, path: Path) -> "State":
        state = cls()
        for _, record in read_records(path, _FIELDS):
            if "knew" in record:
                state.knowledge.append(Knowledge(record.get("drafts", CHART), record["knew"], "background" in record))
            else:
                # In gettext, the key is the source.
                record.setdefault("source", record.get("key", ""))
                state.facts.append(Fact(**{name: record[name] for name in Fact._fields if name in record}))
        return state

    def write(self, path: Path) -> bool:
        """Returns whether the file changed."""
        facts = sorted(set(self.facts), key=lambda fact: (not fact.file, *fact[:4], repr(fact)))
        return write_records(path, _records([*sorted(set(self.knowledge)), *facts]))


def _records(rows: Iterable[Fact | Knowledge]) -> Iterable[Record]:
    for row in rows:
        record = {name: value for name, value in row._asdict().items() if value or isinstance(value, float)}
        if record.get("source") == record.get("key"):
            record.pop("source", None)
        yield record
