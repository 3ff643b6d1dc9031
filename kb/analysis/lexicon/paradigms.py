"""The forms of a text's words, grouped by lemma. simplemma knows the lemmas, and the text shows the endings in use."""

from collections import Counter
from collections.abc import Container, Mapping
from typing import NamedTuple

from rapidfuzz.distance import Prefix

MOST_FORMS = 18
_USUAL_CHANGE = 4
"""An ending is tried on other lemmas if the text shows it on this many."""
_SHORTEST_STEM = 3
_NEGATIVE = "¬"


class Form(NamedTuple):
    text: str
    """In lower case, as the lemma is."""
    lemma: str
    times: int
    """How often the text has it; 0 for a form that only the dictionary vouches for."""


def change(lemma: str, form: str) -> tuple[str, str]:
    """The ending that a lemma loses to become a form, and the one that it gains."""
    shared = Prefix.similarity(lemma, form)
    return lemma[shared:], form[shared:]


class Lemmas:
    """simplemma's dictionary of a language, which is large and goes when this does. It is empty for most languages."""

    def __init__(self, code: str) -> None:
        import simplemma
        from simplemma.strategies import DefaultDictionaryFactory, DefaultStrategy

        factory, self._code = DefaultDictionaryFactory(), code.partition("-")[0]
        self._lemmatizer = simplemma.Lemmatizer(lemmatization_strategy=DefaultStrategy(dictionary_factory=factory))
        try:
            self.by_form: Mapping[str, str] = factory.get_dictionary(self._code)
        except ValueError:
            self.by_form = {}

    def of(self, word: str) -> str:
        """The lemma of a word, which is guessed if the dictionary lacks it."""
        return self._lemmatizer.lemmatize(word, self._code) if self.by_form else word


def paradigms(counts: Mapping[str, int], lemmas: Lemmas, negative: Container[str] = ()) -> list[Form]:
    """The forms of the lemmas of some words as written, each lemma's together and its commonest first.

    `negative` words, in lower case, are never forms of the same lemma as others.
    """
    times: Counter[str] = Counter()
    spelling: dict[str, str] = {}
    for word in sorted(counts, key=lambda word: (counts[word], word)):
        times[word.lower()] += counts[word]
        spelling[word.lower()] = word
    groups: dict[str, list[str]] = {}
    for word in sorted(times, key=lambda word: (-times[word], word)):
        is_plain = word.isalpha() and not spelling[word][1:].isupper()
        lemma = lemmas.of(spelling[word]) if is_plain else word
        # The dictionary takes a word with a prefix, such as Czech ne-, for a form of the word without.
        if word.find(lemma.lower()[:_SHORTEST_STEM]) > 0:
            lemma = word
        groups.setdefault(lemma + _NEGATIVE * (word in negative), []).append(word)
    changes = Counter(change(lemma.lower(), word) for lemma, words in groups.items() for word in words)
    usual = [each for each, count in changes.most_common() if count >= _USUAL_CHANGE]
    taken, forms = set(times), []
    for lemma, words in groups.items():
        for lost, gained in usual:
            stem = lemma.removesuffix(lost)
            if lemma.endswith(lost) and len(stem) >= _SHORTEST_STEM and len(words) < MOST_FORMS:
                made = stem + gained
                if made.lower() not in taken and lemmas.by_form.get(made) == lemma:
                    taken.add(made.lower())
                    words.append(made.lower())
        forms += [Form(word, lemma.lower(), times[word]) for word in words]
    return sorted(forms, key=lambda form: (form.lemma, -form.times))
