"""Chen and Chen's probabilistic chunker: a partial parse from parts of speech alone.

A chunk is a sequence of tags. The best split maximises the product of P(chunk | previous chunk) and P(chunk),
where Calque takes P(chunk) to be how often that sequence of tags is a chunk when it occurs.
"""

import functools
import json
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise
from pathlib import Path

from ..sentence import Phrase, Span
from ..treebank.conllu import Annotated
from ..treebank.tags import ADVERBS, NOUNS, PRONOUNS, VERBS
from ..treebank.trees import phrase_tree

_FILE = "chunks.json"
_LONGEST = 7
_START = ""
_BACK_OFF = 30  # how many sightings of a chunk it takes to trust what follows it
_BASE_PHRASES = ("BNP", "ADJP", "ADVP")
_CONJUNCTIONS = ("that", "if", "because", "while", "although", "though", "whether", "unless", "so")


@dataclass(frozen=True)
class Chunker:
    """Counts from a treebank. A chunk is named by its tags, joined by spaces."""

    chunks: dict[str, tuple[str, int, int]]
    """The phrase tag (empty for a lone word), the times it was a chunk, and the times its tags occurred."""
    followers: dict[str, dict[str, int]]

    def split(self, tags: Sequence[str]) -> list[Span]:
        """The likeliest chunks, which cover every word."""
        # For each end and each last chunk: the best score, the chunk's start and the chunk before it.
        best: list[dict[str, tuple[float, int, str]]] = [{_START: (0.0, 0, _START)}]
        for end in range(1, len(tags) + 1):
            best.append({})
            for start in range(max(0, end - _LONGEST), end):
                chunk = " ".join(tags[start:end])
                if chunk in self.chunks or start == end - 1:
                    best[end][chunk] = max(
                        (score + self._score(previous, chunk), start, previous)
                        for previous, (score, _, _) in best[start].items()
                    )
        spans = []
        end = len(tags)
        chunk = max(best[end], key=best[end].__getitem__)
        while end:
            _, start, chunk = best[end][chunk]
            spans.append((start, end))
            end = start
        return spans[::-1]

    def phrases(self, forms: Sequence[str], tags: Sequence[str]) -> tuple[Phrase, ...]:
        """BNP, VP (a verb with its auxiliaries), ADJP and ADVP; and a PP over a preposition and its noun."""
        phrases = []
        preposition = None
        for start, end in self.split(tags):
            label = self.chunks.get(" ".join(tags[start:end]), ("",))[0]
            if preposition is not None and (label == "BNP" or tags[start] in PRONOUNS or tags[start] == "CD"):
                phrases.append(Phrase("PP", preposition, end, preposition))
            if label:
                heads = VERBS if label == "VP" else NOUNS
                head = next((at for at in reversed(range(start, end)) if tags[at] in heads), end - 1)
                phrases.append(Phrase(label, start, end, head))
            governs = not label and tags[start] in ("IN", "TO") and forms[start] not in _CONJUNCTIONS
            preposition = start if governs else None
        return tuple(phrases)

    def save(self, folder: Path) -> None:
        (folder / _FILE).write_text(json.dumps(asdict(self), separators=(",", ":")), encoding="utf-8")

    @functools.cached_property
    def _total(self) -> int:
        return sum(count for _, count, _ in self.chunks.values()) + 1

    def _score(self, previous: str, chunk: str) -> float:
        _, count, occurrences = self.chunks.get(chunk, ("", 1, 1))
        together = self.followers.get(previous, {}).get(chunk, 0)
        before = self.chunks[previous][1] if previous in self.chunks else 0
        following = (together + _BACK_OFF * count / self._total) / (before + _BACK_OFF)
        return math.log(following * count / occurrences)


@functools.cache
def load_chunker(folder: Path) -> Chunker:
    return Chunker(**json.loads((folder / _FILE).read_text(encoding="utf-8")))


def train_chunker(sentences: Iterable[Annotated]) -> Chunker:
    """Count the chunks of a treebank."""
    labels: defaultdict[str, Counter[str]] = defaultdict(Counter)
    followers: defaultdict[str, Counter[str]] = defaultdict(Counter)
    occurrences: Counter[str] = Counter()
    for sentence in sentences:
        tags = sentence.tags
        sequence = [_START]
        for label, start, end in treebank_chunks(sentence):
            sequence.append(" ".join(tags[start:end]))
            labels[sequence[-1]][label] += 1
        labels[_START][""] += 1
        for previous, chunk in pairwise(sequence):
            followers[previous][chunk] += 1
        for length in range(1, _LONGEST + 1):
            occurrences.update(" ".join(tags[at : at + length]) for at in range(len(tags) - length + 1))
    return Chunker(
        {
            chunk: (counts.most_common(1)[0][0], counts.total(), occurrences[chunk])
            for chunk, counts in sorted(labels.items())
            if chunk in occurrences or chunk == _START
        },
        {previous: dict(counts) for previous, counts in sorted(followers.items())},
    )


def treebank_chunks(sentence: Annotated) -> list[tuple[str, int, int]]:
    """The tag, start and end of each chunk that a sentence's own tree implies."""
    tags = sentence.tags
    phrases = phrase_tree([word.lower() for word in sentence.words], tags, sentence.heads, sentence.relations)
    # Inner phrases come later, so the innermost one at each start is kept.
    innermost = {phrase.start: phrase for phrase in phrases}
    starts = sorted(innermost)
    base = {
        start: innermost[start]
        for start, following in pairwise([*starts, len(tags)])
        if innermost[start].tag in _BASE_PHRASES and innermost[start].end <= following
    }
    chunks = []
    start = 0
    while start < len(tags):
        if start in base:
            label, end = base[start].tag, base[start].end
        else:
            end = _verb_group_end(sentence, start)
            label = "VP" if tags[end - 1] in VERBS else ""
        chunks.append((label, start, end))
        start = end
    return chunks


def _verb_group_end(sentence: Annotated, start: int) -> int:
    """Past the verb, if `start` is its auxiliary or "to" and only auxiliaries and adverbs lie between."""
    tags = sentence.tags
    end = start + 1
    if sentence.relations[start].startswith("aux") or tags[start] == "TO":
        for position in range(start + 1, len(tags)):
            if tags[position] in VERBS:
                end = position + 1
                if not sentence.relations[position].startswith("aux"):
                    break
            elif tags[position] not in ADVERBS:
                break
    return end
