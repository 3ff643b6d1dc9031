"""Whether a draft keeps to its source's placeholders and limits, and to the user's terms and templates.

Each check gives a phrase that names the fault, for the model's second try and for the trace.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator
from statistics import median

from ...analysis.sentence import Span
from ...draft.cutting import Cut
from ...grammar.rules.conditions import Match
from ...grammar.rules.constraints import is_worded_in, open_slots, taught_wordings
from ...grammar.rules.disabled import Ban
from ...grammar.rules.suggested import AlignedDraft
from ...grammar.rules.terms import missing_terms
from ...message import Message
from ...message.comparison import missing_forms, placeholder_fault
from ...store.templates import TAUGHT
from .pieces import CutDraft
from .questions import DraftCase

_JOINT = re.compile(r"(?<=\w)-(?=[^\W\d_]+(?![\w}>)/]))")


def formal_faults(message: Message, draft: str, language: str) -> Iterator[str]:
    """What a whole draft breaks of its message's syntax and limits."""
    fault = placeholder_fault(message, draft)
    if fault and not placeholder_fault(message, _JOINT.sub(" ", draft)):
        fault = None  # a literal may begin a compound, as in ".xml-Datei"
    if fault := fault or missing_forms(message, draft, language):
        yield fault
    if any(unicodedata.category(each) == "Cc" and each not in message.text for each in draft):
        yield "it has a line break or a control character that the source lacks"
    if message.max_length and len(draft) > message.max_length:
        yield f"it has {len(draft)} characters, and may have {message.max_length}"


def disobedience(case: DraftCase, draft: str, cut: Callable[[], CutDraft | None]) -> Iterator[str]:
    """What it breaks of the user's word. `cut` aligns it, which only slots and disabled templates call for."""
    decoder_input = case.decoder_input
    for term in missing_terms(draft, decoder_input.terms):
        yield f'the glossary requires "{term.target}" for "{term.source}"'
    for pair in case.corrected:
        if pair.target not in draft:
            yield f'"{pair.source}" was corrected to "{pair.target}"'
    taught = taught_wordings(case.templates, decoder_input.written)
    written = [match for match in case.templates if match.stored and match.stored.origin != TAUGHT]
    for match in (*taught, *written):
        if not is_worded_in(match, draft) or (
            match in written and open_slots(match) and not _is_in_order(match, cut())
        ):
            yield f'a template requires "{case.wording(match)}" for "{decoder_input.sentence.excerpt(*match.span)}"'
    for ban in sorted(decoder_input.bans, key=case.banned):
        if any(ban.output) and _breaks(ban, case, cut()):
            yield '"{}" must not be translated as "{}"'.format(*case.banned(ban))


def _is_in_order(match: Match, draft: CutDraft | None) -> bool:
    """Whether a template's words and slots come in its order, as far as the draft's links show where the slots are."""
    if draft is None:
        return True
    letters = ["".join(filter(str.isalnum, unit.lower())) for unit in draft.units.words]
    text, position = "".join(letters), 0
    for part in match.outline:
        if isinstance(part, str):
            run = "".join(filter(str.isalnum, part.lower()))
            if (found := text.find(run, position)) < 0:
                return False
            position = found + len(run)
        elif match.outline.count(part) == 1 and (units := _linked(part, draft)):
            if (middle := sum(map(len, letters[: int(median(units))]))) < position:
                return False
            position = middle
    return True


def _linked(span: Span, draft: CutDraft) -> list[int]:
    return [unit for word, unit in draft.links if span[0] <= word < span[1]]


def _breaks(ban: Ban, case: DraftCase, draft: CutDraft | None) -> bool:
    """Whether a piece of the draft, or its smallest phrase with all the banned words, gives what is banned."""
    if draft is None:
        return False
    around = [cut for cut in draft.tree.values() if ban.positions.issubset(range(*cut.span))]
    smallest = min(around, key=lambda cut: cut.span[1] - cut.span[0])
    return any(
        ban.forbids(cut.own, _output(draft.aligned, cut), case.decoder_input.rulebook.target)
        for cut in (*around, Cut(smallest.span, smallest.image), *draft.bare)
    )


def _output(draft: AlignedDraft, cut: Cut) -> tuple[str | None, ...]:
    return tuple(part if isinstance(part, str) else None for part in draft.outline(cut))
