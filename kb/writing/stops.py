"""Full stops of the source that end no sentence: those of ordinals and abbreviations."""

from collections.abc import Iterator, Sequence

from ..analysis.lang import Language
from ..analysis.sentence import NUMBER, Sentence
from ..store.conventions import Observation
from .style import Style, gap_before

TOPIC = "full stop"
_ENDS, _GOES_ON = "ends a sentence", "ends no sentence"
_ORDINAL = "after a number"
_LONGEST_ABBREVIATION = 6
_LONGEST_ORDINAL = 3


def observe(source: Sentence, target: Sentence, source_language: Language, language: Language) -> Iterator[Observation]:
    """A stop ends no sentence if a small letter follows it, or if the translation is one sentence."""
    for word, mark, following in zip(target.words, target.words[1:], target.words[2:], strict=False):
        if mark == "." and word.isalpha() and (following[0].islower() or following[0].isdigit()):
            yield Observation(TOPIC, _in_target(word), _GOES_ON)
    stops = [(at, context) for at in range(1, len(source)) if (context := _context(source, at))]
    for at, context in stops:
        if at + 1 == len(source):
            if context != _ORDINAL:
                yield Observation(TOPIC, context, _ENDS)
        elif source.words[at + 1][0].islower():
            yield Observation(TOPIC, context, _GOES_ON)
        elif len(language.split_sentences(target.text)) >= len(source_language.split_sentences(source.text)) > 1:
            yield Observation(TOPIC, context, _ENDS)
        elif source.forms[at + 1] == NUMBER or len(source.words[at - 1]) <= _LONGEST_ORDINAL:
            # Translators also join sentences, and Thai marks none, so this says little of an ordinary word.
            is_one = target.words[-1] in ".。!?！？" and len(language.split_sentences(target.text)) == 1
            if is_one:
                yield Observation(TOPIC, context, _GOES_ON)


def false_stops(text: Sentence, style: Style) -> set[int]:
    """The positions of the full stops inside a text that end no sentence."""
    found = set()
    for at in range(1, len(text) - 1):
        if context := _context(text, at):
            word, before_number = text.words[at - 1], text.forms[at + 1] == NUMBER
            if context == _ORDINAL:
                is_false = style.source_locale.dots_ordinals
            else:
                # CLDR lists "Test." and "App." too, so one with a capital counts only before a number.
                listed = style.source_locale.abbreviations
                is_false = word.islower() and word in listed
                is_false |= before_number and (word in listed or word.title() in listed)
            counts = style.conventions.counts(TOPIC, context)
            # The same letters may be a word, so one example alone decides only where CLDR or a number agrees.
            needed = 1 if is_false or before_number or context == _ORDINAL else 2
            if counts[_GOES_ON] - counts[_ENDS] >= needed or (is_false and counts[_ENDS] <= counts[_GOES_ON]):
                found.add(at)
    return found


def strays(units: Sequence[str], source: Sentence, style: Style) -> set[int]:
    """The positions of full stops that a translation took over from an abbreviation or an ordinal of its source."""
    if "." not in units[:-1] or not false_stops(source, style):
        return set()
    keeps_ordinals = style.target_locale.dots_ordinals
    return {
        at
        for at in range(1, len(units) - 1)
        if units[at] == "."
        and not (keeps_ordinals if units[at - 1].isdigit() else units[at - 1] in source.words)
        and not style.conventions.counts(TOPIC, _in_target(units[at - 1]))
    }


def _in_target(word: str) -> str:
    return f"after “{word.lower()}” in the target"


def _context(text: Sentence, at: int) -> str:
    word = text.words[at - 1]
    if text.words[at] != "." or gap_before(text, at):
        return ""
    if word.isdigit():
        return _ORDINAL if len(word) <= _LONGEST_ORDINAL and at > 1 else ""
    return f"after “{text.forms[at - 1]}”" if word.isalpha() and len(word) <= _LONGEST_ABBREVIATION else ""
