"""Tags, quotation marks and brackets at random places leave a parse whole and properly nested."""

import itertools
import random

from kb.analysis.lang import language_for
from kb.analysis.parse.analyser import Analyser

SENTENCES = ["Delete the old file from this folder", "She says that the new key is missing .", "Open", "Read it now"]
MARKS = [("<b>", "</b>"), ("<i>", "</i>"), ('"', '"'), ("(", ")"), ("<b>", ""), ("", ")")]


def marked(rng):
    words = rng.choice(SENTENCES).split()
    for opening, closing in rng.sample(MARKS, rng.randint(1, 3)):
        start, end = sorted(rng.choices(range(len(words) + 1), k=2))
        words[start:end] = [opening, *words[start:end], closing]
    return " ".join(words)


def test_phrases_nest_under_one_root():
    rng = random.Random(3)
    for sentence in Analyser(language_for("en"), "builtin").analyse([marked(rng) for _ in range(400)]):
        assert sentence.phrases[0][1:3] == (0, len(sentence)), sentence.text
        assert all(each.start <= each.head < each.end for each in sentence.phrases), sentence.text
        for outer, inner in itertools.combinations(sentence.phrases, 2):
            assert outer.start <= inner.start and (inner.end <= outer.end or outer.end <= inner.start), sentence.text
