"""Chooses the sentences of a text whose translations would teach a base most about the rest."""

import heapq
import itertools
from collections import Counter
from collections.abc import Iterator, Sequence

from ..analysis.sentence import Sentence
from ..store import examples
from ..store.database import Database

_OVERHEAD = 2
"""Words that each sentence costs beside its own, since very short ones show nothing of order or agreement."""
_ONCE = 0.1
"""What a novelty is worth for itself, beside each other sentence that holds it."""

Gram = tuple[str, ...]


def best_lessons(db: Database, sentences: Sequence[Sentence]) -> Iterator[tuple[int, list[str]]]:
    """The place of each sentence that has something new, the best first, with the words and word pairs it brings.

    The next is always the one whose unseen words and pairs recur in most of the others, for its length.
    """
    grams = [_grams(sentence.forms) for sentence in sentences]
    wanted = set().union(*grams)
    for forms in examples.source_forms(db):
        wanted.difference_update(zip(forms), itertools.pairwise(forms))
    holding = Counter(gram for own in grams for gram in own & wanted)

    def worth(at: int) -> float:
        return sum(holding[gram] - 1 + _ONCE for gram in sorted(grams[at] & wanted)) / (len(sentences[at]) + _OVERHEAD)

    waiting = sorted((-worth(at), at) for at in range(len(sentences)))
    while waiting:
        # A sentence's worth only falls, so it is the best if it still beats what the next was last worth.
        _, at = heapq.heappop(waiting)
        if waiting and (-worth(at), at) > waiting[0]:
            heapq.heappush(waiting, (-worth(at), at))
        elif new := grams[at] & wanted:
            wanted -= new
            yield at, [" ".join(gram) for gram in sorted(new, key=lambda gram: (-holding[gram], len(gram), gram))]


def _grams(forms: Sequence[str]) -> set[Gram]:
    """Those with a word. A placeholder's form is in capitals."""
    found = (*zip(forms), *itertools.pairwise(forms))
    return {gram for gram in found if any(form == form.lower() and any(map(str.isalpha, form)) for form in gram)}
