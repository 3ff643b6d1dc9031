"""Quotation marks: which ones pair up, and giving a translation the pairs that its translators write."""

from collections.abc import Container, Iterator, Sequence

from ..analysis.sentence import Sentence, Span
from ..store.conventions import Observation
from .style import NOTHING, Style, gap_before

TOPIC = "quotation marks"
_FAMILIES = {mark: family for family in ('"', "“”„", "«»", "「」", "『』", "‹›", "'", "‘’‚") for mark in family}
MARKS = frozenset(_FAMILIES)
_APOSTROPHES = frozenset("'‘’")
_ONLY_OPEN = frozenset("„‚「『")
_NEVER_CLOSE_THEMSELVES = frozenset("“«‘‹")
_ENOUGH = 10
"""The examples that it takes to show that one kind of mark in the source is changed in its own way."""


def pairs(units: Sequence[str], apostrophes: Container[int] = ()) -> list[Span]:
    """The positions of the two marks of each quotation, in the order in which they open."""
    found: list[Span] = []
    unclosed: list[int] = []
    for at, unit in enumerate(units):
        if unit in MARKS and at not in apostrophes:
            depth = next((depth for depth in range(len(unclosed))[:-9:-1] if _closes(unit, units[unclosed[depth]])), -1)
            if depth < 0:
                unclosed.append(at)
            else:
                found.append((unclosed[depth], at))
                del unclosed[depth:]
    return sorted(found)


def written_pairs(sentence: Sentence) -> list[Span]:
    """The quotations of a text, whose spaces tell a single quotation mark from an apostrophe."""
    return [] if MARKS.isdisjoint(sentence.words) else pairs(sentence.words, _apostrophes(sentence))


def drafted_pairs(units: Sequence[str], is_quoted: bool) -> list[Span]:
    """The quotations among units. Single marks count only if the source `is_quoted`."""
    return pairs(units, () if is_quoted else {at for at, unit in enumerate(units) if unit in _APOSTROPHES})


def observe(source: Sentence, target: Sentence) -> Iterator[Observation]:
    theirs, own = written_pairs(source), written_pairs(target)
    if theirs and not own and MARKS.isdisjoint(target.words):
        yield Observation(TOPIC, "kept", "no")
    for number, (start, end) in enumerate(own):
        model = source.words[theirs[number][0]] if len(theirs) == len(own) else ""
        for context in _contexts(_is_inner(start, own), model):
            yield Observation(TOPIC, context, target.words[start] + target.words[end])
    if theirs and own:
        yield Observation(TOPIC, "kept", "yes")


def are_sound(units: Sequence[str], source: Sentence) -> bool:
    """Whether a translation has two marks for each quotation, and something between them."""
    theirs = written_pairs(source)
    if _is_unbalanced(source, theirs):
        return True
    marks = _marks(units, source, theirs)
    if not theirs:  # translators add quotations of their own, and half of one would have to be dropped
        return len(marks) == 2 * sum(end > start + 1 for start, end in drafted_pairs(units, is_quoted=False))
    is_empty = any(end == start + 1 for start, end in zip(marks[::2], marks[1::2], strict=False))
    return len(marks) == 2 * len(theirs) and (not is_empty or any(end - start == 1 for start, end in theirs))


def restyled(units: list[str], source: Sentence, style: Style) -> list[str]:
    """The units with whole pairs of the target's marks, and a pair round each copy of what the source quotes."""
    theirs = written_pairs(source)
    if _is_unbalanced(source, theirs) or not (theirs or _marks(units, source, theirs)):
        return units
    is_nested = any(_is_inner(start, theirs) for start, _ in theirs)
    if not is_nested:
        units = _mended(units, source, theirs, style)
    marks, closed = _marks(units, source, theirs), {}
    if len(marks) == 2 * len(theirs):
        place = dict(zip(sorted(at for pair in theirs for at in pair), marks, strict=True))
        closed = {place[start]: source.words[start] + source.words[end] for start, end in theirs}
        own = [(place[start], place[end], source.words[start], _is_inner(start, theirs)) for start, end in theirs]
    elif is_nested:
        return units
    else:
        own = [(start, end, "", False) for start, end in zip(marks[::2], marks[1::2], strict=True)]
    styled = list(units)
    for start, end, model, is_inner in own:
        default = style.target_locale.inner_quotes if is_inner else style.target_locale.quotes
        wide, narrow = _contexts(is_inner, model)
        counts = style.conventions.counts(TOPIC, narrow)
        is_telling = counts.total() >= _ENOUGH or all(pair[:1] == model for pair in counts)
        chosen = style.conventions.choose(TOPIC, [wide, narrow] if is_telling else [wide], default)
        if chosen == '""' and model in ("“", "”", "„") and not counts and not is_inner:
            chosen = closed[start]  # straight marks for straight ones show only that the source's are kept
        styled[start], styled[end] = list(chosen if len(chosen) == 2 else default)
    return styled


def _mended(units: list[str], source: Sentence, theirs: list[Span], style: Style) -> list[str]:
    marks = set(_marks(units, source, theirs))
    if not marks and style.conventions.choose(TOPIC, ["kept"], "yes") != "yes":
        return units
    words = [at for at in range(len(units)) if at not in marks]
    bare, copies = [units[at] for at in words], []
    for start, end in theirs:
        inside = list(source.words[start + 1 : end])
        found = [at for at in range(len(bare)) if inside and bare[at : at + len(inside)] == inside]
        alike = [at for at in range(len(source)) if list(source.words[at : at + len(inside)]) == inside]
        if found and len(found) == len(alike):
            first = found[alike.index(start + 1)]
            copies.append((words[first], words[first + len(inside) - 1]))
    hugging = {at for first, last in copies for at in range(first - 1, last + 2)}
    others = sorted(marks - hugging)
    encloses_copy = any(sum(at < first for at in others) % 2 for first, _ in copies)
    dropped = marks if len(others) % 2 or encloses_copy or len(copies) == len(theirs) > 0 else marks & hugging
    firsts, lasts = {first for first, _ in copies}, {last for _, last in copies}
    if not len(firsts) == len(lasts) == len(copies):
        return [unit for at, unit in enumerate(units) if at not in marks]
    return [
        each
        for at, unit in enumerate(units)
        if at not in dropped
        for each in ['"'] * (at in firsts) + [unit] + ['"'] * (at in lasts)
    ]


def _marks(units: Sequence[str], source: Sentence, theirs: list[Span]) -> list[int]:
    found = [at for at, unit in enumerate(units) if unit in MARKS]
    doubles = [at for at in found if units[at] not in _APOSTROPHES]
    has_singles = any(source.words[start] in _APOSTROPHES for start, _ in theirs)
    if len(doubles) == 2 * len(theirs) or (not has_singles and len(found) != 2 * len(theirs)):
        return doubles
    return found


def _is_unbalanced(source: Sentence, theirs: list[Span]) -> bool:
    """Whether it has an inch sign, or part of a quotation that runs over several sentences."""
    paired = {at for pair in theirs for at in pair}
    return any(word in MARKS - _APOSTROPHES and at not in paired for at, word in enumerate(source.words))


def _contexts(is_inner: bool, model: str) -> list[str]:
    wide = "inside a quotation" if is_inner else "any quotation"
    return [wide, f"{wide}, where the source has {model or NOTHING}"]


def _is_inner(at: int, quotations: list[Span]) -> bool:
    return any(start < at < end for start, end in quotations)


def _closes(mark: str, opener: str) -> bool:
    if mark in _ONLY_OPEN or (mark == opener and mark in _NEVER_CLOSE_THEMSELVES):
        return False
    return _FAMILIES[mark] == _FAMILIES[opener] or (opener, mark) == ("„", '"')


def _apostrophes(sentence: Sentence) -> set[int]:
    """A single mark opens a quotation after a space, and closes one before a space or punctuation."""
    found, is_open = set(), False
    for at, word in enumerate(sentence.words):
        if word in _APOSTROPHES or word == "‚":
            beside = at + 1 if is_open else at - 1
            touches = 0 <= beside < len(sentence) and not gap_before(sentence, max(at, beside))
            neighbour = sentence.words[beside] if touches else ""
            if neighbour.isascii() and any(map(str.isalnum, neighbour)) and neighbour[-1] != ">":
                found.add(at)
            else:
                is_open = not is_open
    return found
