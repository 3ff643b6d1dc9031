"""A translation laid out for stepping through it."""

import itertools
import re
from collections.abc import Iterator

from textual.content import Content

from kb import Derivation, Rival, Translation, Word

from .lists import Entry, section
from .marking import as_written, is_suggested
from .text import (
    MARK,
    MUTED,
    SUGGESTED,
    TAG,
    TARGET,
    evidence,
    guides,
    line,
    lines,
    marked,
    notation,
    plain,
    provenance,
)

_SHOWN_SCORES = 3
_INSIDE_A_WORD = re.compile("[A-Za-z]{2}")


class Trace:
    """The steps in preorder, and where each output word stands in the translation."""

    def __init__(self, result: Translation) -> None:
        self.result = result
        self.steps = result.steps
        self.words = result.words
        self.place = {step: index for index, step in enumerate(self.steps)}
        self._parent = {child: step for step in self.steps for child in step.children}
        parents = [self.place[self._parent[step]] if step in self._parent else None for step in self.steps]
        self._guides = guides(parents)
        self._pieces = list(as_written(result.translation, self.words))

    def pieces(self) -> Iterator[tuple[Word, str, str]]:
        """Each word, with what stands before it and its spelling in the finished translation."""
        return ((word, *piece) for word, piece in zip(self.words, self._pieces, strict=True))

    def ancestry(self, step: Derivation) -> list[Derivation]:
        """From the sentence's first step down to this one."""
        path = [step]
        while path[-1] in self._parent:
            path.append(self._parent[path[-1]])
        return path[::-1]

    def row(self, step: Derivation) -> Content:
        """A step with slots has a second line, for the words that its template takes and writes itself."""
        guide = self._guides[self.place[step]]
        tag = plain(f"{step.tag} " if step.tag else "", TAG)
        whole = line(plain(guide, MUTED), tag, _arrow(_shortened(step.source), step.translation))
        if not step.children:
            return line(whole, _origin(step))
        source, target = _own_source(step), self._own_target(step)
        if not source and not target:
            return whole
        below = self._guides[self.place[step] + 1][:-2] + "├ "
        return lines(whole, line(plain(below, MUTED), plain("own ", MARK), _arrow(source, target), _origin(step)))

    def _own_target(self, step: Derivation) -> str:
        runs = itertools.groupby(self.pieces(), lambda piece: piece[0].step is step)
        return " … ".join("".join(space + text for _, space, text in run).strip() for is_own, run in runs if is_own)

    def source_span(self, step: Derivation) -> Content:
        path = self.ancestry(step)
        start = sum(_offset(child, parent) for parent, child in itertools.pairwise(path))
        return marked(path[0].source, (start, start + len(step.source)))

    def output_so_far(self, step: Derivation) -> Content:
        """What the steps up to this one have written. A span that is still to come stands as ⟨its source⟩."""
        now, parts = self.place[step], []

        def awaited(piece: tuple[Word, str, str]) -> Derivation | None:
            return next((each for each in self.ancestry(piece[0].step) if self.place.get(each, 0) > now), None)

        for later, group in itertools.groupby(self.pieces(), awaited):
            run = list(group)
            if later:
                parts.append(line(run[0][1], plain(f"⟨{later.source}⟩", MUTED)))
            else:
                parts += [line(space, plain(text, MARK if word.step is step else TARGET)) for word, space, text in run]
        return line(*parts)


def _arrow(source: str, target: str) -> Content:
    return line(source or "∅", plain(" → ", MUTED), plain(target or "∅", TARGET))


def _origin(step: Derivation) -> Content:
    return plain("  model", SUGGESTED) if is_suggested(step) else line()


def _own_source(step: Derivation) -> str:
    """The step's text without its children's."""
    parts, position = [], 0
    for child in sorted(step.children, key=lambda child: child.start):
        start = _offset(child, step)
        parts.append(step.source[position:start])
        position = max(position, start + len(child.source))
    return " … ".join(filter(None, map(str.strip, [*parts, step.source[position:]])))


def _shortened(source: str) -> str:
    """Without its middle, to leave a row room for the translation."""
    words = source.split()
    return source if len(words) <= 6 else " ".join([*words[:3], "…", *words[-2:]])


def _offset(child: Derivation, parent: Derivation) -> int:
    """Where a step's text begins in its parent's. Steps count in words, which settles a text that recurs."""
    expected = len(parent.source) * (child.start - parent.start) / max(parent.end - parent.start, 1)
    places = [found.start() for found in re.finditer(f"(?={re.escape(child.source)})", parent.source)]

    def misfit(place: int) -> tuple[int, float]:
        edges = (parent.source[max(edge - 1, 0) : edge + 1] for edge in (place, place + len(child.source)))
        return sum(bool(_INSIDE_A_WORD.fullmatch(edge)) for edge in edges), abs(place - expected)

    return min(places, key=misfit, default=0)


def step_entries(step: Derivation) -> list[Entry]:
    """The template that matched, why it won, its rivals and its examples."""
    stored = step.template
    return [
        Entry(lines(notation(stored), provenance(stored)), stored) if stored else Entry(plain("No template", MUTED)),
        Entry(line(plain("Why: ", MUTED), step.reason)),
        *section("Rivals", [Entry(_rival(rival, step), rival) for rival in step.rivals]),
        *section("Learned from", [Entry(evidence(each), each) for each in step.examples]),
    ]


def _rival(rival: Rival, winner: Derivation) -> Content:
    why = rival.reason
    if rival.score is not None and winner.score is not None:
        gaps = {
            name: rival.scores.get(name, 0) - winner.scores.get(name, 0) for name in {**winner.scores, **rival.scores}
        }
        worst = [name for name in sorted(gaps, key=gaps.__getitem__)[:_SHOWN_SCORES] if round(gaps[name], 1) < 0]
        if worst and rival.score < winner.score:
            why = f"loses by {winner.score - rival.score:.2f}: " + ", ".join(
                f"{name} {gaps[name]:+.1f}" for name in worst
            )
    return lines(
        line("• ", plain(rival.translation or "∅", f"bold {TARGET}")),
        *([notation(rival.template)] if rival.template else []),
        plain(why, MUTED),
    )
