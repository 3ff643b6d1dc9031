"""The pieces that new words can be built of: what each source lemma gave alone, or as part of a compound."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from .lemmas import Morphology

KEPT = 3
_LEAST_SHARE = 0.08
_ENDINGS = (40, 3, 1)
"""A word joins the next as it did before, or else as the words with its last letters do."""


class PartLink(NamedTuple):
    """A lemma, a target word that it gave `times`, and a bit for each part of the word that it gave."""

    lemma: str
    word: str
    given: int
    times: int


class WordPiece(NamedTuple):
    text: str
    share: float
    """The share of the lemma's occurrences that gave it."""
    found_in: str
    """A word of the examples that holds it."""


class WordStock(NamedTuple):
    words: Mapping[str, list[WordPiece]]
    """By lemma, as they stand alone."""
    modifiers: Mapping[str, list[WordPiece]]
    """By lemma, as they begin a compound, with any hyphen."""
    joints: Mapping[str, tuple[int, str]]
    """By a word's ending: the letters that it loses to begin a compound, and what it gains."""
    hyphenated: Mapping[str, float]
    """By a compound's last part in lower case: how often a hyphen is before it, as a share."""

    def modifier(self, word: str) -> str:
        """A word as it begins a compound."""
        endings = (word.lower()[-size:] for size in _ENDINGS)
        lost, gained = next((self.joints[each] for each in endings if each in self.joints), (0, ""))
        return word[: len(word) - lost] + gained if word[1:].islower() and word.isalpha() else word + "-"

    def compound(self, modifier: str, head: str, is_foreign: bool) -> str:
        is_apart = is_foreign or modifier.endswith("-") or "-" in head or not head[1:].islower()
        if is_apart or self.hyphenated.get(head.lower(), 0) > 0.5:
            return f"{modifier.removesuffix('-')}-{head}"
        return modifier + head.lower()


def take_stock(links: Iterable[PartLink], seen: Mapping[str, int], morphology: Morphology) -> WordStock:
    """`seen` is how often the examples hold each lemma."""
    words, modifiers = defaultdict[str, Counter[str]](Counter), defaultdict[str, Counter[str]](Counter)
    found_in: dict[tuple[str, str], str] = {}
    for lemma, word, given, times in sorted(links, key=lambda link: -link.times):
        parts = morphology.parts(word)
        own = [part for number, part in enumerate(parts) if given >> number & 1]
        if not own or not word[:1].isalnum():
            continue
        start, end = own[0].start, own[-1].start + len(own[-1].text)
        is_noun = word[0].isupper() and word[start - 1] != "-"
        text = word[start].upper() + word[start + 1 : end] if is_noun else word[start:end]
        if end < len(word):
            modifier = text + "-" * (word[end] == "-")
            modifiers[lemma][modifier] += times
            found_in.setdefault((lemma, modifier), word)
            if word[end] != "-":
                if not (alone := morphology.splitter.word_of(last := own[-1].text.lower())):
                    continue
                text = (text + alone[len(last) :])[: len(text) + len(alone) - len(last)]
        words[lemma][text] += times
        found_in.setdefault((lemma, text), word)

    def best(counts: Mapping[str, Counter[str]], least: float) -> dict[str, list[WordPiece]]:
        return {
            lemma: [
                WordPiece(text, round(share, 4), found_in[lemma, text])
                for text, times in texts.most_common(KEPT)
                if (share := times / (seen[lemma] + 1)) >= least
            ]
            for lemma, texts in counts.items()
        }

    return WordStock(best(words, _LEAST_SHARE), best(modifiers, _LEAST_SHARE / 4), *_joints(morphology))


def _joints(morphology: Morphology) -> tuple[dict[str, tuple[int, str]], dict[str, float]]:
    joints = defaultdict[str, Counter[tuple[int, str]]](Counter)
    heads, hyphens = Counter[str](), Counter[str]()
    for word in morphology.counts:
        parts = morphology.parts(word)
        for (text, _), (head, start) in itertools.pairwise(parts):
            heads[head] += 1
            hyphens[head] += word[start - 1] == "-"
            if word[start - 1] == "-":
                joints[text][0, "-"] += 1
            elif alone := morphology.splitter.word_of(text):
                for size in _ENDINGS:
                    joints[alone[-size:]][max(len(alone) - len(text), 0), text[len(alone) :]] += 1
    usual = {ending: counts.most_common(1)[0][0] for ending, counts in joints.items()}
    return usual, {head: round(hyphens[head] / (times + 0.5), 2) for head, times in heads.items() if hyphens[head]}
