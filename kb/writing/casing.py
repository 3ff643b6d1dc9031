"""Capitals: each word as the examples write it inside a sentence, the first word, and text all in capitals."""

from collections.abc import Container, Iterator, Mapping, Sequence

from ..analysis.lang import Language
from ..analysis.sentence import OPEN, Sentence
from ..analysis.text.placeholders import is_layout
from ..grammar.derivation import Derivation, taken_by
from ..store.conventions import Observation
from . import quotes
from .style import Style, is_word, kinds_in

TOPIC, FIRST = "case", "first letter"
_ANY_WORD = "any word, where the source has no capitals"
_BY_PLACEHOLDER = "where the source starts with a placeholder"
_CAPITAL, _SMALL = "capital", "small"
_NOUNS_SHARE = 0.15
"""A language in which more of the words than this have a capital gives one to every noun."""
_SURE = 0.9
"""A word's case is changed only if this share of the examples agree."""
_LONGEST_ACRONYM = 2


def observe(source: Sentence, target: Sentence, language: Language) -> Iterator[Observation]:
    if not language.spaced or target.text.isupper() or target.text.lower() == target.text.upper():
        return
    words, kinds = target.words, kinds_in(target)
    is_plain = not any(word[0].isupper() for word in source.words[1:])
    for at in _inside(words, kinds):
        if words[at].islower() or not words[at][1:].islower() or words[at] not in source.words:  # or it is only a copy
            yield Observation(TOPIC, language.lower(words[at]), words[at])
        if is_plain:
            yield Observation(TOPIC, _ANY_WORD, _CAPITAL if words[at][0].isupper() else _SMALL)
    if not kinds[0] and _has_case(words[0]):
        if _start(source) == "a placeholder":
            yield Observation(FIRST, _BY_PLACEHOLDER, _CAPITAL if words[0][0].isupper() else _SMALL)
        # A term such as "group" is no sentence, so "Gruppe" has its capital by nature.
        if words[0].islower() or (source.text.islower() and source.text[0].isalpha() and source.text[-1].isalpha()):
            yield Observation(TOPIC, language.lower(words[0]), words[0])
            yield Observation(TOPIC, _ANY_WORD, _CAPITAL if words[0][0].isupper() else _SMALL)


def recased(
    units: list[str],
    kinds: list[str],
    source: Sentence,
    steps: Mapping[str, Derivation],
    style: Style,
    fixed: Container[str],
) -> list[str]:
    """The units as they are written inside a sentence. `steps` has the step that gave a unit."""
    language, found = style.target, list(units)
    if not language.spaced:
        return units
    may_lower = {0, *_inside(units, kinds)}
    for at, unit in enumerate(units):
        if kinds[at] or unit in fixed or not (unit.islower() or (unit[1:].islower() and at in may_lower)):
            continue
        if unit in source.words:
            # A copy stays as it is, but for an unknown word's capital that only started the source.
            is_unknown = unit in steps and any(word.unknown for word in steps[unit].words if word.text == unit)
            is_common = is_unknown and unit not in source.words[1:] and style.source.is_common_word(source, 0)
            found[at] = language.lower(unit) if at and is_common and not _capitalizes_nouns(style) else unit
        elif spellings := style.conventions.counts(TOPIC, language.lower(unit)):
            [(usual, times)] = spellings.most_common(1)
            if times >= _SURE * spellings.total() and language.lower(usual) == language.lower(unit):
                found[at] = usual if unit.islower() or times > 1 else unit
        elif unit.islower() and unit in steps and _takes_capital(unit, steps[unit], source, style):
            found[at] = language.title(unit)
        elif at and unit in steps and _loses_capital(steps[unit], source, style):
            found[at] = language.lower(unit)
    theirs = quotes.written_pairs(source)
    own = quotes.drafted_pairs(units, bool(theirs))
    for (model, _), (start, _) in zip(theirs, own if len(own) == len(theirs) else (), strict=False):
        unit = found[start + 1]
        if source.words[model + 1].istitle() and unit.islower() and not kinds[start + 1] and unit not in fixed:
            found[start + 1] = language.title(unit)
    return found


def starts_with_capital(source: Sentence, style: Style) -> bool:
    start = _start(source)
    if start != "a placeholder":
        return start == "a capital"
    default = _CAPITAL if source.words[-1] in ".!?" else _SMALL
    return style.conventions.choose(FIRST, [_BY_PLACEHOLDER], default) == _CAPITAL


def with_start_of(text: str, stored: Sentence, source: Sentence, style: Style) -> str:
    """The translation of a stored source that starts with a capital where this one does not, or the other way round."""
    start, first = _start(source), "".join(style.target.split_units(text[:80])[:1])
    if {start, _start(stored)} != {"a capital", "a small letter"}:
        return text
    if start == "a capital":
        return style.target.capitalize(text)
    spellings = style.conventions.counts(TOPIC, style.target.lower(first))
    is_its_own = spellings[first] > spellings[style.target.lower(first)] if spellings else _capitalizes_nouns(style)
    return text if is_its_own or not text.startswith(first) else style.target.uncapitalize(first) + text[len(first) :]


def is_shouted(source: Sentence, units: Sequence[str]) -> bool:
    """Whether the source is in capitals for emphasis. Acronyms, which a translation keeps, show nothing."""
    words = _words(source)
    translated = [word for word in words if word not in units]
    return "".join(words).isupper() and len("".join(translated)) > _LONGEST_ACRONYM + (len(words) == 1)


def is_acronym(source: Sentence) -> bool:
    """Whether a text is only a code such as US or IT, which is not the word that it spells."""
    return len(source) == 1 and len(source.text) == _LONGEST_ACRONYM and source.text.isalpha() and source.text.isupper()


def _takes_capital(unit: str, step: Derivation, source: Sentence, style: Style) -> bool:
    """For a word that the examples hold only at the start of a sentence, or not at all."""
    span = range(step.start, step.end)
    if any(source.words[at] == style.target.title(unit) for at in span if at):
        return True
    own = taken_by(step)
    others = [word.text for word in step.words if word.step is step and word.text != unit and is_word(word.text)]
    # It is the step's noun if the source has one there, and each other word is known to be none.
    # The parser takes many a first word for a name, by its capital alone.
    has_noun = any(source.tags[at].startswith("NN") and (at or source.tags[at] != "NNP") for at in own)
    if not has_noun or not all(other.islower() and style.conventions.counts(TOPIC, other)[other] for other in others):
        return False
    is_name = (
        len(span) == 1 and step.start > 0 and source.tags[step.start] == "NNP" and source.words[step.start].istitle()
    )
    return _capitalizes_nouns(style) or (is_name and any(map(str.islower, source.words[1:])))


def _loses_capital(step: Derivation, source: Sentence, style: Style) -> bool:
    """For such a word in a template that was cut from a title, a quotation or a second sentence."""
    has_none = not any(source.words[at][0].isupper() for at in range(max(step.start, 1), step.end))
    is_telling = (
        step.start > 0 and source.text.lower() != source.text.upper() and style.conventions.counts(TOPIC, _ANY_WORD)
    )
    return has_none and bool(is_telling) and not _capitalizes_nouns(style)


def _capitalizes_nouns(style: Style) -> bool:
    shares = style.conventions.counts(TOPIC, _ANY_WORD)
    return shares[_CAPITAL] > _NOUNS_SHARE * shares.total()


def _inside(units: Sequence[str], kinds: Sequence[str]) -> Iterator[int]:
    """The positions of the words whose case is their own: those after another word or a comma."""
    for at in range(1, len(units)):
        before = units[at - 1]
        follows_word = before == "," or (is_word(before) and before[-1] != "." and not kinds[at - 1])
        follows_value = bool(kinds[at - 1]) and kinds[at - 1] != OPEN and before[0] not in "<\\["
        if not kinds[at] and _has_case(units[at]) and (follows_word or follows_value or (before == "-" and at > 1)):
            yield at


def _has_case(unit: str) -> bool:
    return unit[0].isupper() or unit[0].islower()


def _words(sentence: Sentence) -> list[str]:
    return [word for at, word in enumerate(sentence.words) if is_word(word) and not sentence.is_placeholder(at)]


def _start(source: Sentence) -> str:
    """What the source begins with, but for marks and tags."""
    for at, word in enumerate(source.words):
        if source.is_placeholder(at):
            if source.forms[at] != OPEN and not is_layout(word):
                return "a placeholder"
        elif word[0].isalpha():
            return "a small letter" if word[0].islower() else "a capital"
    return "a capital"
