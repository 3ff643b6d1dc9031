"""Fits paired tags, quotation marks and brackets into a phrase tree, so that a template moves them with their text."""

from collections.abc import Iterator, Sequence

from ..sentence import CLOSE, OPEN, Phrase
from ..treebank.trees import outermost_first, phrase_of_word, phrase_tree

_CLOSED_BY = {OPEN: CLOSE, "``": "''", "-LRB-": "-RRB-"}


def tree_with_markup(
    forms: Sequence[str], tags: Sequence[str], heads: Sequence[int], relations: Sequence[str]
) -> tuple[Phrase, ...]:
    """The tree of the other words, in which two marks around a phrase or a word make a phrase of the same kind."""
    kinds = [form if form in (OPEN, CLOSE) else tag for form, tag in zip(forms, tags, strict=True)]
    governing = {head for at, head in enumerate(heads) if head != at}
    pairs = [pair for pair in _pairs(kinds) if governing.isdisjoint(pair)]
    marks = {at for pair in pairs for at in pair}
    visible = [at for at, kind in enumerate(kinds) if at not in marks and kind not in (OPEN, CLOSE)]
    if len(visible) in (0, len(forms)):
        return phrase_tree(forms, tags, heads, relations)
    place = {at: number for number, at in enumerate(visible)}
    plain = phrase_tree(
        [forms[at] for at in visible],
        [tags[at] for at in visible],
        [place[heads[at]] for at in visible],
        [relations[at] for at in visible],
    )
    phrases = [Phrase(tag, visible[start], visible[end - 1] + 1, visible[head]) for tag, start, end, head in plain]
    phrases.reverse()
    for first, last in pairs:
        if inside := [at for at in range(first, last) if at in place]:
            phrases = _with_pair(phrases, first, last, inside, tags)
    if max(phrases, key=lambda each: each.end - each.start)[1:3] != (0, len(forms)):
        phrases.append(Phrase("S", 0, len(forms), visible[plain[0].head]))
    return outermost_first(phrases)


def _pairs(kinds: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The positions of each opening mark and its closing one, the inner pairs first."""
    opened: list[int] = []
    for at, kind in enumerate(kinds):
        if kind in _CLOSED_BY:
            opened.append(at)
        elif any(_CLOSED_BY[kinds[each]] == kind for each in opened):
            while _CLOSED_BY[kinds[first := opened.pop()]] != kind:
                pass
            yield first, at


def _with_pair(phrases: list[Phrase], first: int, last: int, inside: list[int], tags: Sequence[str]) -> list[Phrase]:
    """`phrases` come before those around them. `inside` are the words between the two marks."""
    holding = [each for each in phrases if each.start <= inside[0] and inside[-1] < each.end]
    same = [each for each in holding if first < each.start and each.end <= last]
    wider = set(holding).difference(same)
    found = [
        each._replace(start=min(each.start, first), end=max(each.end, last + 1)) if each in wider else each
        for each in phrases
    ]
    if same:
        return [*found, same[-1]._replace(start=first, end=last + 1)]
    tag = phrase_of_word(tags[inside[0]]) if len(inside) == 1 else ""
    return [*found, Phrase(tag, first, last + 1, inside[0])] if tag else found
