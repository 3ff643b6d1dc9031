"""The pane that shows one entry: its source, its draft, and all that helps to judge it."""

import difflib
import re
from collections.abc import Sequence

from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.content import Content
from textual.widgets import Label, Static

from kb import Check, FuzzyMatch, ReviewAids, ReviewEntry, Term

from ..lists import Overflow
from ..marking import doubts, marked_words
from ..text import FAULT, MARK, MUTED, TARGET, line, lines, plain

_FIELDS = ("Source", "Stale", "Context", "Draft", "Checks", "Was", "Terms", "Comments", "Closest", "Others")
_PIECES = re.compile(r"\w+|\W")


def form_names(entry: ReviewEntry) -> list[str]:
    """What tells an entry's units apart: a plural category, or the part of an array or a message."""
    has_parts = len({unit.context for unit in entry.units}) > 1
    return [" ".join(filter(None, (unit.context if has_parts else None, unit.plural))) for unit in entry.units]


def by_form(entry: ReviewEntry, texts: Sequence[str | Content]) -> list[Content]:
    names = [f"{name}: " if name else "" for name in form_names(entry)]
    return [line(plain(name, MUTED), text) for name, text in zip(names, texts, strict=False)]


def sources(entry: ReviewEntry) -> list[Content]:
    """The words that a changed source has gained are marked."""
    before = {unit.source: unit.previous_source for unit in reversed(entry.units)}
    texts = dict.fromkeys(unit.source for unit in entry.units)
    return [
        line(*_compared(text, old, f"bold underline {MARK}", "bold")) if (old := before[text]) else plain(text, "bold")
        for text in texts
    ]


def context(entry: ReviewEntry) -> list[Content]:
    unit = entry.units[0]
    facts = [entry.file, unit.context, unit.max_length and f"at most {unit.max_length} characters"]
    return [plain(" · ".join(str(fact) for fact in facts if fact))] if any(facts) else []


def failed(checks: Sequence[Check]) -> list[Content]:
    return [plain(f"✗ {each.problem}", FAULT if each.blocks else "$text-warning") for each in checks]


def terms(found: Sequence[Term]) -> list[Content]:
    pairs = [line(term.source, plain(" → ", MUTED), plain(term.target, TARGET), "   ") for term in found]
    return [line(*pairs)] if pairs else []


def _compared(text: str, other: str, style: str, otherwise: str = "") -> list[Content]:
    """A text, with a style for what the other lacks."""
    own, theirs = _PIECES.findall(text), _PIECES.findall(other)
    edits = difflib.SequenceMatcher(None, own, theirs).get_opcodes()
    return [plain("".join(own[start:end]), otherwise if kind == "equal" else style) for kind, start, end, *_ in edits]


def _closest(match: FuzzyMatch, source: str) -> Content:
    parts = _compared(match.pair.source, source, MUTED)
    return line(plain(f"{match.similarity:.0%} ", MARK), *parts, plain(" → ", MUTED), plain(match.pair.target, TARGET))


def _stale(entry: ReviewEntry) -> list[Content]:
    """Each old source, with the words that have gone struck out, and what it was translated as."""
    found = []
    for unit in entry.units:
        if unit.previous_source:
            old = unit.target if unit.is_stale else unit.previous_target
            was = _compared(unit.previous_source, unit.source, f"strike {FAULT}")
            found.append(
                line(
                    plain("its source was: ", MUTED), *was, *([plain(" → ", MUTED), plain(old, TARGET)] if old else [])
                )
            )
    return found


def _draft(entry: ReviewEntry) -> list[Content]:
    if not entry.texts:
        return [plain("Drafting…", MUTED)]
    shown: list[Content] = []
    notes: list[Content] = []
    for text, result in zip(entry.texts, entry.translations or [None] * len(entry.texts), strict=True):
        if entry.state == "open" and result and result.translation.strip() == text.strip():
            shown.append(marked_words(result).stylize_before(TARGET))
            notes = notes or doubts(result)
        else:
            shown.append(plain(text, f"bold {TARGET}") if text else plain("None. Press e to type one.", MUTED))
    return [*by_form(entry, shown), *notes]


class Card(Overflow):
    def __init__(self) -> None:
        super().__init__(id="card")
        self._labels = {name: Label(name) for name in _FIELDS}
        self._values = {name: Static(classes="value") for name in _FIELDS}
        self._shown = dict.fromkeys(_FIELDS, line())
        self._entry: ReviewEntry | None = None

    def compose(self) -> ComposeResult:
        for name in _FIELDS:
            yield Horizontal(self._labels[name], self._values[name], id=f"field-{name.lower()}")

    def show(self, entry: ReviewEntry | None, aids: ReviewAids | None = None, chosen: int = 0) -> None:
        """`chosen` counts the alternatives from 1; 0 is the entry's own text."""
        if entry is not self._entry:
            self._entry = entry
            self.scroll_home(animate=False)
        fields = self._fields(entry, aids, chosen) if entry else {}
        for name, value in self._values.items():
            # Laying a field out again is most of what moving the cursor costs.
            if not (content := lines(*fields.get(name, ()))).is_same(self._shown[name]):
                self._shown[name] = content
                value.update(content)
            self.query_one(f"#field-{name.lower()}").display = bool(fields.get(name))
        self.border_title = self.border_subtitle = None
        if entry:
            unit, is_draft = entry.units[0], entry.is_draft
            self._labels["Draft"].update(
                f"Other {chosen}" if chosen else "Draft" if is_draft else "In file", layout=False
            )
            self.border_title = plain(f"Line {unit.line}" if unit.line else f"Unit {entry.number}")
            sure = is_draft and not chosen and entry.confidence is not None
            self.border_subtitle = plain(
                f"confidence {entry.confidence:.0%}" if sure else "to review" if entry.state == "open" else entry.state
            )

    def _fields(self, entry: ReviewEntry, aids: ReviewAids | None, chosen: int) -> dict[str, list[Content]]:
        comments = entry.units[0].comments
        fields = {
            "Source": sources(entry),
            "Stale": _stale(entry),
            "Context": context(entry),
            "Draft": _draft(entry),
            "Checks": failed(entry.checks),
            "Was": by_form(entry, [plain(text, MUTED) for text in entry.first_drafts]) if entry.is_changed else [],
            "Comments": [plain(" · ".join(comments), MUTED)] if comments else [],
        }
        if aids:
            fields["Terms"] = terms(aids.terms)
            fields["Closest"] = [_closest(match, entry.units[0].source) for match in aids.closest]
            fields["Others"] = [
                line(
                    plain(f"{number} ", MARK if number == chosen else MUTED),
                    " | ".join(dict.fromkeys(other.texts)),
                    plain("  (in the file)" if other.is_in_file else "", MUTED),
                )
                for number, other in enumerate(aids.alternatives, 1)
            ]
            if chosen:
                other = aids.alternatives[chosen - 1]
                fields["Draft"] = by_form(entry, [plain(text, MARK) for text in other.texts])
                fields["Checks"] = failed(other.checks)
        return fields
