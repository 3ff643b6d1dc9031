"""A translation laid out for stepping through it."""

import itertools
import re
from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher

import regex
from rich.cells import cell_len
from textual.content import Content

from kb import Derivation, Rival, Translation, Word

from .lists import Entry, section
from .marking import as_written, is_suggested
from .text import (
    HEADING,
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

_PLAIN_WORDS = {
    "usual translation": ("it is the usual translation", "less usual"),
    "word for word": ("its words match the source's best", "less literal"),
    "times seen": ("it was seen more often", "seen less often"),
    "same word forms": ("its examples have these very word forms", "for other forms"),
    "same neighbours": ("its examples have these neighbours", "for other contexts"),
    "similar examples": ("the most similar examples use it", "not in like examples"),
    "expected in such a sentence": ("such a sentence calls for it", "not called for"),
    "fits the parse": ("it fits the parse best", "fits the parse less"),
    "fluency": ("it reads best here", "reads less well"),
    "word selection": ("a nearby word selects it", "not selected here"),
    "semantic class": ("a nearby word's class selects it", "not for this class"),
    "from a correction": ("a correction speaks for it", "against a correction"),
    "negation": ("it keeps the negation right", "changes a negation"),
    "length": ("its length fits best", "of a less likely length"),
    "shape of the template": ("it takes the words in better pieces", "in worse pieces"),
    "joining without a template": ("a template orders its parts", "has no template"),
    "word forms agree": ("its word forms agree", "its forms agree less"),
    "says all and no more": ("it says all and no more", "drops or adds a word"),
    "usual word order": ("its words are in the usual order", "in a rarer order"),
    "built from parts": ("its words need less making up", "has a made-up word"),
    "dictionary": ("the examples outweigh the dictionary", "only in the dictionary"),
    "background pairs": ("it is your own wording", "another product's wording"),
    "left untranslated": ("it leaves less untranslated", "leaves a word as it is"),
}
"""By the name of a score: what to say of a winner that leads on it, and of a rival that loses on it."""
_NARROWEST = 35
"""The cells of a line of details in a terminal of 80."""
_CONTEXT = 2
"""The words that are shown on each side of where a rival differs."""
_WORD_OR_CHARACTER = regex.compile(r"\s*(?:[,.;:]|[^\s,.;:\p{Han}\p{Hiragana}\p{Katakana}]+|\S)")
_LATER_LOSS = re.compile("the whole translation then loses mostly on: ([^,]+)")
_TREE_PART = re.compile(r"\((?P<leaf>[^\s()]+) (?P<word>[^()]+)\)|\((?P<phrase>[^\s()]+)|\)")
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

    def place_of_words(self, other: Derivation) -> int:
        """The innermost step that has all the words of a step of an earlier translation."""
        holding = [
            at
            for at, step in enumerate(self.steps)
            if step.start <= other.start and other.end <= step.end and other.source in step.source
        ]
        return min(holding, key=lambda at: self.steps[at].end - self.steps[at].start, default=0)

    def row(self, step: Derivation) -> Content:
        """A step with slots has a second line, which shows its own words in their places among the slots."""
        guide = self._guides[self.place[step]]
        tag = plain(f"{step.tag} " if step.tag else "", TAG)
        whole = line(plain(guide, MUTED), tag, _arrow(_shortened(step.source), step.translation))
        if not step.children:
            return line(whole, _origin(step))
        source, target = _own_source(step), self._own_target(step)
        if not source.strip("… ") and not target.strip("… "):
            return whole
        below = self._guides[self.place[step] + 1][:-2] + "│ "
        return lines(whole, line(plain(below, MUTED), plain("own ", MARK), _arrow(source, target), _origin(step)))

    def _own_target(self, step: Derivation) -> str:
        words = set(step.words)
        runs = itertools.groupby(
            (each for each in self.pieces() if each[0] in words), lambda each: each[0].step is step
        )
        return " ".join(
            "".join(space + text for _, space, text in run).strip() if is_own else "…" for is_own, run in runs
        )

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
    """The step's text, with … for each child's."""
    parts, position = [], 0
    for child in sorted(step.children, key=lambda child: child.start):
        start = _offset(child, step)
        parts += [step.source[position:start], "…"]
        position = max(position, start + len(child.source))
    return " ".join(filter(None, map(str.strip, [*parts, step.source[position:]])))


def _shortened(source: str) -> str:
    """Without its middle, to leave a row room for the translation."""
    words = source.split()
    return source if len(words) <= 4 else " ".join([*words[:2], "…", words[-1]])


def _offset(child: Derivation, parent: Derivation) -> int:
    """Where a step's text begins in its parent's. Steps count in words, which settles a text that recurs."""
    expected = len(parent.source) * (child.start - parent.start) / max(parent.end - parent.start, 1)
    places = [found.start() for found in re.finditer(f"(?={re.escape(child.source)})", parent.source)]

    def misfit(place: int) -> tuple[int, float]:
        edges = (parent.source[max(edge - 1, 0) : edge + 1] for edge in (place, place + len(child.source)))
        return sum(bool(_INSIDE_A_WORD.fullmatch(edge)) for edge in edges), abs(place - expected)

    return min(places, key=misfit, default=0)


def step_entries(step: Derivation, with_scores: bool) -> list[Entry]:
    """The template that matched and one plain reason, its rivals a line each, and its examples."""
    stored = step.template
    rivals = [Entry(_rival(rival, step, with_scores), rival) for rival in step.rivals]
    misses = [
        Entry(lines(notation(each.template), plain(f"«{each.source}»: {each.reason}", MUTED)), each.template)
        for each in step.near_misses
    ]
    own = [provenance(stored)] if stored and with_scores else []
    return [
        Entry(lines(notation(stored), *own), stored) if stored else Entry(plain("No template", MUTED)),
        Entry(line(plain("Why: ", MUTED), step.reason if with_scores else _reason(step))),
        *([Entry(_scores(step.scores, f"score {step.score:.2f}"))] if with_scores and step.score is not None else []),
        *([Entry(plain("Nearly matched", HEADING), is_heading=True)] if misses else []),
        *misses,
        *([Entry(plain("Rivals", HEADING), is_heading=True)] if rivals else []),
        *rivals,
        *section("Learned from", [Entry(evidence(each), each) for each in step.examples]),
    ]


def _reason(step: Derivation) -> str:
    """What a user said, or else what counts most against the best rival."""
    rivals = [
        each for each in step.rivals if each.score is not None and step.score is not None and each.score < step.score
    ]
    first = step.reason.partition("; ")[0]
    if not rivals or not step.template or step.template.origin not in ("learned", "derived"):
        return step.reason if step.template and step.template.origin == "written" else first
    lead = _decisive(step.scores, rivals[0].scores)
    return f"{first}, and {_PLAIN_WORDS[lead][0]}" if lead in _PLAIN_WORDS else first


def _gaps(own: Mapping[str, float], other: Mapping[str, float]) -> dict[str, float]:
    return {name: own.get(name, 0) - other.get(name, 0) for name in {**own, **other}}


def _decisive(winner: Mapping[str, float], loser: Mapping[str, float]) -> str:
    gaps = _gaps(winner, loser)
    return max(gaps, key=gaps.__getitem__, default="")


def _scores(scores: Mapping[str, float], total: str) -> Content:
    names = [name for name in sorted(scores, key=lambda name: -abs(scores[name])) if round(scores[name], 1)]
    return lines(plain(f"  {total}", MUTED), *(plain(f"  {scores[name]:+5.1f} {name}", MUTED) for name in names))


def _difference(rival: str, winner: str) -> str:
    """A rival that is too long for a line, with … for the start and the end that it shares with the winner."""
    if cell_len(rival) <= _NARROWEST - 2:
        return rival
    own, theirs = _WORD_OR_CHARACTER.findall(rival), _WORD_OR_CHARACTER.findall(winner)
    edits = [each for each in SequenceMatcher(None, own, theirs, False).get_opcodes() if each[0] != "equal"]
    if not edits:
        return rival
    start, end = max(edits[0][1] - _CONTEXT, 0), edits[-1][2] + _CONTEXT
    return "…" * (start > 0) + "".join(own[start:end]).strip() + "…" * (end < len(own))


def _rival(rival: Rival, winner: Derivation, with_scores: bool) -> Content:
    why, is_scored = rival.reason.partition("; ")[0], rival.score is not None and winner.score is not None
    behind = (winner.score or 0) - (rival.score or 0) if is_scored else 0
    if behind > 0:
        lead = _decisive(winner.scores, rival.scores)
        why = _PLAIN_WORDS[lead][1] if lead in _PLAIN_WORDS else f"loses on {lead}"
    elif (later := _LATER_LOSS.search(why)) and later[1] in _PLAIN_WORDS and not with_scores:
        why = f"in this sentence: {_PLAIN_WORDS[later[1]][1]}"
    text = rival.translation if with_scores else _difference(rival.translation, winner.translation)
    name = line("• ", plain(text or "∅", f"bold {TARGET}"))
    if not with_scores:
        reason = plain(f"  {why}", MUTED)
        return line(name, reason) if name.cell_length + reason.cell_length <= _NARROWEST else lines(name, reason)
    told = (
        _scores(_gaps(rival.scores, winner.scores), f"loses by {behind:.2f}")
        if behind > 0
        else plain(f"  {why}", MUTED)
    )
    return lines(name, *([line("  ", notation(rival.template))] if rival.template else []), told, "")


def parse_of(trace: Trace, step: Derivation) -> Content:
    """The parse of the step's sentence, with the step's words marked."""
    tree = trace.result.trees[trace.result.derivations.index(trace.ancestry(step)[0])]
    parts, position = [], 0
    for found in _TREE_PART.finditer(tree):
        leaf, word, opening = found["leaf"], found["word"], found["phrase"]
        if word:
            is_own, position = step.start <= position < step.end, position + 1
            shown = word.replace("-LRB-", "(").replace("-RRB-", ")")
            parts.append(line(" ", plain(shown, MARK if is_own else ""), plain(f"/{leaf}" * (leaf != "XX"), MUTED)))
        else:
            parts.append(plain(f" [{opening}" if opening else "]", TAG))
    return line(*parts)[1:]
