"""A Markdown page and its translation as one document."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from ...message import Message
from ..records import tidy
from ..source_file import SourceFile
from ..units import Change, Leftover, Leftovers, Opening, Suggestion, Unit
from .document import KeyedDocument
from .markdown import Markdown
from .markdown_inline import markup, mask, references, repaired
from .resource import PLAIN, KeyedEntry


class MarkdownDocument(KeyedDocument):
    """A page's units are the paragraphs, headings and cells of its source. One whose pairing is in doubt has none."""

    _source: Markdown
    _own: Markdown | None

    def __init__(self, file: SourceFile, opening: Opening) -> None:
        super().__init__(file, opening)
        own = self._own
        self.doubtful = _listed(self._source, own.doubtful) if own else []
        for at, unit in enumerate(self.units):
            if own and (previous := own.previous_sources.get(self._places[unit.id][0])):
                self.units[at] = replace(unit, previous_source=previous)
        for start, reason in () if own else self._source.page.unread:
            self.notices.append(f"{self.name}, line {self._source.line(start)}: left as it is, as {reason}")

    def write(self, changes: Mapping[str, Change]) -> bytes:
        data = super().write(changes)
        if refused := (self._own or self._source).refused:
            notice = f"{self._source.named(refused)}: not written, as that would change the page's structure"
            self.notices += [notice] * (notice not in self.notices)
        return data

    def withdraw(self, units: Sequence[Unit]) -> bytes | None:
        return self.write({unit.id: Change(unit.source) for unit in units})

    def _leftovers(self) -> Leftovers:
        """The blocks that are known to translate a text which the source no longer has. A translator's own stay."""
        own = self._own
        gone = own.outlived(self._source) if own else []
        found = {
            Leftover(texts[0], own.line(span[0]), tuple(("", text) for text in texts)): span
            for span, texts in gone
            if own
        }

        def less(chosen: Collection[Leftover]) -> bytes:
            return self._encoded(own.spliced((*found[each], "") for each in chosen)) if own else self.write({})

        return Leftovers(list(found), less)

    def messages(self, unit: Unit) -> list[Message]:
        """The text, which the memory may hold; then the text with stand-ins, if it has syntax that they must hide."""
        whole = unit.message(str(self.home))
        masked = mask(whole.text)
        return [whole, whole._replace(text=masked.text)] if masked.hidden else [whole]

    def assemble(self, unit: Unit, answers: Sequence[Suggestion | None]) -> Suggestion | None:
        whole, drafted = answers[0], answers[-1]
        if whole and whole.remembered:
            return whole
        if not drafted:
            return None
        text = repaired(mask(tidy(unit.source)).restore(drafted.text), tidy(unit.source))
        return replace(drafted, text=text, remembered=False, is_own=False, verbatim=None)

    def fault(self, unit: Unit, text: str, remembered: bool = False) -> str | None:
        """A person may choose other emphasis or another address. A draft must keep all that is not words."""
        if not self._source.can_hold(text, *self._places[unit.id]):
            return "the translation would change the page's structure"
        defined = self._source.page.labels | (self._own.page.labels if self._own else set())
        if defined and (undefined := references(text) - references(unit.source) - defined):
            return f"the translation links to [{min(undefined).lower()}], which the page does not define"
        if not remembered and markup(tidy(text)) != markup(tidy(unit.source)):
            return "the translation does not keep its links, code and emphasis"
        return super().fault(unit, text, remembered)


def _listed(page: Markdown, entries: Sequence[KeyedEntry]) -> list[tuple[int, str]]:
    return [(page.line(entry.start), entry.texts[PLAIN]) for entry in entries]
