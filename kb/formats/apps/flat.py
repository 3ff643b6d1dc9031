"""Writing the formats whose entries follow each other in one list."""

import re
from abc import abstractmethod
from dataclasses import dataclass, field
from typing import Any

from ..neighbours import after_neighbours
from .resource import Changes, EntryChange, KeyedEntry, Label, Resource, Span, Splice, splice

_COMMENT_SIGNS = re.compile(r"<!--|-->|/\*+|\*/|^[ \t]*(?://|[#!]+)", re.MULTILINE)


@dataclass
class EntryPlace:
    """Where an entry stands. `lead` is the start of the comments above it."""

    lead: int
    end: int
    values: dict[Label, Span] = field(default_factory=dict)
    # The comment that marks a draft, with the space after it.
    mark: Span | None = None
    node: Any = None
    # In XML, the element of each string.
    elements: dict[Label, Any] = field(default_factory=dict)


class FlatResource(Resource):
    """Each entry's `place` is an `EntryPlace`."""

    def __init__(self, *args: Any, **keywords: Any) -> None:
        # What a translation leaves out, each from its comments to its end.
        self.untranslatable: list[Span] = []
        super().__init__(*args, **keywords)

    @abstractmethod
    def value(self, text: str, source: Any, entry: KeyedEntry, label: Label) -> str:
        """A string as this file spells it. `entry` belongs to `source`."""

    @abstractmethod
    def comment(self, note: str) -> str: ...

    def comments(self, entry: KeyedEntry) -> list[str]:
        lines = _COMMENT_SIGNS.sub("", self.text[entry.place.lead : entry.start]).split()
        return [" ".join(lines)] if lines else []

    def markup(self, source: Any, entry: KeyedEntry, change: EntryChange) -> str:
        """A translated entry, laid out as in the source."""
        return splice(source.text, self._values(entry.place, source, entry, change), entry.start, entry.place.end)

    def end_of_entries(self) -> Splice:
        """Where a file without entries takes them. The text has `{}` in their place."""
        end = len(self.text)
        return end, end, "{}\n" if self.indentation(end) == "" else "\n{}\n"

    def after(self, entry: KeyedEntry) -> int:
        """Where a new entry can follow this one, past any remark on its line."""
        return int(entry.place.end)

    def create(self, changes: Changes, locale: str) -> str:
        dropped = [(entry.place.lead, entry.place.end) for entry in self.entries if entry not in changes]
        splices = [self.removal(*span) for span in dropped + self.untranslatable]
        for entry, change in changes.items():
            splices += self._marking(entry, change.note)
            splices.append((entry.start, entry.place.end, self.markup(self, entry, change)))
        return self.spliced(splices)

    def update(self, source: Resource, changes: Changes) -> str:
        order = source.current_entries()
        present = {entry: own for entry in order if (own := self.find(entry))}
        splices: list[Splice] = []
        for entry, own in present.items():
            if entry in changes:
                splices += self.replacing(own, source, entry, changes[entry])
        for neighbour, run in after_neighbours(order, present, changes).items():
            beside = present[neighbour] if neighbour else next(iter(self.entries), None)
            indent = (self.indentation(beside.start) if beside else source.indentation(run[0].start)) or ""
            added = f"\n{indent}".join(self._addition(source, entry, changes[entry], indent) for entry in run)
            if neighbour and beside:
                splices.append((self.after(beside), self.after(beside), f"\n{indent}{added}"))
            elif beside:
                at = self._before(beside)
                splices.insert(0, (at, at, f"{added}\n{indent}"))
            else:
                start, end, frame = self.end_of_entries()
                splices.append((start, end, frame.replace("{}", indent + added, 1)))
        return self.spliced(splices)

    def replacing(self, own: KeyedEntry, source: Any, entry: KeyedEntry, change: EntryChange) -> list[Splice]:
        """The splices that give an entry of this file new strings."""
        splices = self._marking(own, change.note)
        if change.texts.keys() <= own.place.values.keys():
            return splices + self._values(own.place, source, entry, change)
        whole = EntryChange(
            own.texts | change.texts if len(own.parts) == len(entry.parts) else change.texts, change.note
        )
        return [*splices, (own.start, own.place.end, self.markup(source, entry, whole))]

    def _values(self, place: EntryPlace, source: Resource, entry: KeyedEntry, change: EntryChange) -> list[Splice]:
        return [(*place.values[label], self.value(text, source, entry, label)) for label, text in change.texts.items()]

    def _before(self, first: KeyedEntry) -> int:
        """Above the first entry's comments, unless those open the file and may be its heading."""
        if first.place.lead:
            return int(first.place.lead)
        return int(first.place.mark[0]) if first.place.mark else first.start

    def _marking(self, own: KeyedEntry, note: str | None) -> list[Splice]:
        comment = self.comment(note) if note else ""
        start, end = own.place.mark or (own.start, own.start)
        return [(start, end, comment and f"{comment}\n{self.indentation(own.start) or ''}")]

    def _addition(self, source: Resource, entry: KeyedEntry, change: EntryChange, indent: str) -> str:
        comment = self.comment(change.note) if change.note else ""
        return (comment and f"{comment}\n{indent}") + self.markup(source, entry, change)
