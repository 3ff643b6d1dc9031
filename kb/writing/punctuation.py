"""Checks a translation against its source, as a localiser's tools would, and mends it as the examples are written."""

import re
import unicodedata
from collections.abc import Container, Sequence
from difflib import SequenceMatcher
from itertools import pairwise

from ..analysis.lang import Language
from ..analysis.sentence import Sentence
from ..analysis.text.accelerators import Accelerator, with_accelerator, without
from ..grammar.derivation import Derivation, Word
from ..grammar.rules.decoder_input import DecoderInput
from ..store.templates import TAUGHT
from . import casing, elision, endings, numbers, quotes, stops
from .style import Style, is_word, kinds_of

_BRACKETS = dict(zip("([（【《", ")]）】》", strict=True))
_ANY_BRACKET = re.compile(f"[{re.escape(''.join([*_BRACKETS, *_BRACKETS.values()]))}]")


def has_words(sentence: Sentence) -> bool:
    return any(is_word(word) and not sentence.is_placeholder(at) for at, word in enumerate(sentence.words))


def is_sound(units: Sequence[str], source: Sentence) -> bool:
    """Whether a translation says something, and has its brackets and quotation marks if the source does."""
    placeholders = {word for at, word in enumerate(source.words) if source.is_placeholder(at)}
    says_something = any(is_word(unit) and unit not in placeholders for unit in units)
    closes = bool(_stray_marks(source.words)) or _has_brackets_of(units, source.words)
    return says_something and closes and quotes.are_sound(units, source)


def finished(
    units: list[str], decoder_input: DecoderInput, style: Style, root: Derivation | None, seen: Container[str]
) -> list[str]:
    """The units as a translator would write them. What a user's own templates and terms spell out stays.

    `seen` holds the units of the examples' targets, and `root` is the best derivation.
    """
    source = decoder_input.sentence
    if not units:
        return units
    pins = [pin for pin in decoder_input.pins if pin.stored]
    fixed = {part for pin in pins for part in decoder_input.outline(pin) if isinstance(part, str)}
    if not any(pin.span == (0, len(source)) for pin in pins):
        units = punctuated(units, source, style, seen, fixed)
    units = elision.elided(units, kinds_of(units, source), style, fixed)
    steps = {word.text: word.step for word in root.words} if root else {}
    if decoder_input.drafts:  # a model chooses a word's case by its sentence
        fixed |= {unit for draft in decoder_input.drafts.aligned for unit in draft.units[1:] if isinstance(unit, str)}
    # A correction's template has lost the capital of its first word, as a learned one has.
    taught = (part for pin in pins if pin.stored and pin.stored.origin == TAUGHT for part in decoder_input.outline(pin))
    fixed -= {part for part in taught if isinstance(part, str) and part.islower()}
    units = casing.recased(units, kinds_of(units, source), source, steps, style, fixed)
    return numbers.converted(units, source, style)


def punctuated(
    units: list[str], source: Sentence, style: Style, seen: Container[str], fixed: Container[str] = ()
) -> list[str]:
    """The units with whole pairs of brackets and quotation marks, and ending as the source does.

    A mark of the source that the examples' targets have never `seen` takes the form that the language writes.
    """
    units = _with_last_bracket(units, source)
    stray = (set() if _stray_marks(source.words) else _stray_marks(units)) | stops.strays(units, source, style)
    stray |= _stray_joiners(units, source)
    kept = [unit for at, unit in enumerate(units) if at not in stray] or units
    if not any(mark in fixed for mark in quotes.MARKS):
        kept = quotes.restyled(kept, source, style) or kept
    if kept[0][0] == "-" and kept[0][1:2].isalpha() and kept[0] not in source.words:
        kept[0] = kept[0][1:]  # the second part of a compound
    kept = endings.without_stray_pauses(kept, source)
    kept = _with_matching_parentheses(endings.with_ending(kept, source, style))
    for at, unit in enumerate(kept):
        if unit not in seen and unit in source.words and unit not in quotes.MARKS:
            own = style.target.own_mark(unit, after_ascii=not at or kept[at - 1].isascii())
            kept[at] = style.target_locale.own_mark(own) if len(own) == 1 else own
    return endings.with_opening(kept, source, style)


def rewrite(root: Derivation, units: Sequence[str]) -> None:
    """Make these a derivation's words. Those that stay, or are only spelled another way, keep their steps."""
    old, root.words = root.words, []
    matcher = SequenceMatcher(None, [word.text.lower() for word in old], [unit.lower() for unit in units], False)
    for _, start, end, low, high in matcher.get_opcodes():
        if end - start == high - low:
            for word, unit in zip(old[start:end], units[low:high], strict=True):
                word.text = unit
            root.words += old[start:end]
        else:
            root.words += [Word(unit, root) for unit in units[low:high]]
    kept = set(root.words)
    for step in root.walk():
        step.words = [word for word in step.words if word in kept]


def with_own_accelerator(text: str, wanted: Accelerator | None, source: Sentence, language: Language) -> str:
    """A translation with the accelerator that its source had, and no other."""
    found = language.accelerator(text)
    bare = text if found and found.mark in source.text else without(text, found)
    return with_accelerator(bare, wanted, language.own_patterns) if wanted else bare


def _has_brackets_of(units: Sequence[str], words: Sequence[str]) -> bool:
    """Whether they all close, and are as many as the source's. The pair of "file(s)" may well go."""
    own, theirs = (sum(map(_BRACKETS.__contains__, side)) for side in (units, words))
    return not _stray_marks(units) and theirs - list(pairwise(words)).count(("(", "s")) <= own <= theirs


def _with_last_bracket(units: list[str], source: Sentence) -> list[str]:
    """A parenthesis that the source closes at its end is closed there, if templates left it open."""
    stray = [units[at] for at in _stray_marks(units)]
    if stray not in (["("], ["（"]) or ")" not in source.words[-2:] or _stray_marks(source.words):
        return units
    end = len(units) - (source.words[-1] != ")" and not units[-1][-1].isalnum() and units[-1] in ".。?？!！:：")
    return [*units[:end], _BRACKETS[stray[0]], *units[end:]]


def _stray_joiners(units: Sequence[str], source: Sentence) -> set[int]:
    """A hyphen that joins nothing, and a copied clitic, such as 's, that has lost its word."""
    sides = set(pairwise(("", *source.words)))
    return {
        at
        for at, (before, unit) in enumerate(pairwise(("", *units)))
        if (before, unit) not in sides
        and ((unit == "-" and not at) or (unit[0] in "'’" and _is_clitic(unit, before, source)))
    }


def _is_clitic(unit: str, before: str, source: Sentence) -> bool:
    is_possessive = len(unit) == 1 and before.isalpha() and not quotes.written_pairs(source)
    return unit in source.words and (unit[1:].isalpha() or is_possessive)


def _stray_marks(units: Sequence[str]) -> set[int]:
    stray, unclosed = set[int](), []
    if not _ANY_BRACKET.search("".join(units)):
        return stray
    for at, unit in enumerate(units):
        if unit in _BRACKETS:
            unclosed.append(at)
        elif unit in _BRACKETS.values() or unit.startswith(("](", "][")):
            opener = units[unclosed[-1]] if unclosed else ""
            if unicodedata.normalize("NFKC", _BRACKETS.get(opener, "")) == unicodedata.normalize("NFKC", unit[0]):
                unclosed.pop()
            elif len(unit) == 1:
                stray.add(at)
    return stray.union(unclosed)


def _with_matching_parentheses(units: list[str]) -> list[str]:
    """A parenthesis closes in the width that it opened in."""
    unclosed = []
    for at, unit in enumerate(units):
        if unit in ("(", "（"):
            unclosed.append(unit)
        elif unit in (")", "）") and unclosed:
            units[at] = _BRACKETS[unclosed.pop()]
    return units
