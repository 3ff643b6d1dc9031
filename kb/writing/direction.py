"""The invisible marks that set the direction of text: those of the source, else those that the examples add."""

from collections.abc import Iterator, Sequence

from ..analysis.sentence import CODE, FORMAT, NUMBER, ORDERED, Sentence
from ..analysis.text.forms import DIRECTION_MARKS
from ..store.conventions import Observation
from .style import Style, gap_before, kinds_in, kinds_of, named, spelled

TOPIC = "direction marks"
_CONTEXTS = {NUMBER: "a number", CODE: "code", FORMAT: "a placeholder", ORDERED: "a placeholder"}
_BOTH = " … "
_BARE = named("") + _BOTH + named("")


def observe(target: Sentence, is_right_to_left: bool) -> Iterator[Observation]:
    if not is_right_to_left:
        return
    kinds = kinds_in(target)
    for at, kind in enumerate(kinds):
        if kind in _CONTEXTS:
            for context in _contexts(kinds, at):
                yield Observation(TOPIC, context, _BOTH.join(map(named, _round(target, at))))
    if kinds[0] not in _CONTEXTS:
        yield Observation(TOPIC, _start(target.words[0]), named(_marks(gap_before(target, 0))))


def marked(units: list[str], source: Sentence, style: Style) -> list[str]:
    """The units, each with the marks that touch it."""
    kinds, found = kinds_of(units, source), list(units)
    words = () if source.text.isascii() else source.words
    theirs = {word: marks for at, word in enumerate(words) if any(marks := _round(source, at))}
    for at, (unit, kind) in enumerate(zip(units, kinds, strict=True)):
        if kind and unit in theirs:
            found[at] = unit.join(theirs[unit])
        elif kind in _CONTEXTS:
            before, _, after = style.conventions.choose(TOPIC, _contexts(kinds, at), _BARE).partition(_BOTH)
            found[at] = _marks(spelled(before)) + unit + _marks(spelled(after))
        elif unit in theirs and 0 < source.words.index(unit) < len(source) - 1:
            found[at] = unit.join(theirs[unit])
    start = "" if source.is_placeholder(0) else _marks(gap_before(source, 0))
    if not start and kinds[0] not in _CONTEXTS:
        start = _marks(spelled(style.conventions.choose(TOPIC, [_start(units[0])], named(""))))
    found[0] = start + found[0].removeprefix(start)
    if not source.is_placeholder(len(source) - 1):
        found[-1] += _marks(gap_before(source, len(source)))
    return found


def _contexts(kinds: Sequence[str], at: int) -> list[str]:
    context = f"round {_CONTEXTS[kinds[at]]}"
    return [context, f"{context} {'at the start' if not at else 'at the end' if at == len(kinds) - 1 else 'inside'}"]


def _start(unit: str) -> str:
    return f"at the start, before {'Latin letters or a sign' if unit.isascii() else 'a word'}"


def _round(sentence: Sentence, at: int) -> tuple[str, str]:
    before, after = gap_before(sentence, at), gap_before(sentence, at + 1)
    if before.isascii() and after.isascii():
        return "", ""
    return before[len(before.rstrip(DIRECTION_MARKS)) :], after[: len(after) - len(after.lstrip(DIRECTION_MARKS))]


def _marks(gap: str) -> str:
    return "".join(each for each in gap if each in DIRECTION_MARKS)
