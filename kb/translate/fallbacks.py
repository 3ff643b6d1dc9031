"""What a word can become when the examples say little of it: a sense from the dictionary, or itself."""

import math
from collections.abc import Iterator, Sequence

from ..analysis.sentence import Sentence, Span
from . import features as f
from .problem import Problem

MOST_SENSES = 6
WELL_KNOWN = 30
"""A word with this many occurrences in the examples needs no dictionary."""
LONGEST_ENTRY = 4
_OTHER_PART_OF_SPEECH = 0.4

Option = tuple[Sequence[str] | None, dict[int, float]]
"""Units, or None for a copy, and their features."""


def is_name(sentence: Sentence, position: int) -> bool:
    """Whether a word may well stay as it is: a name, an identifier, or no word at all."""
    word = sentence.words[position]
    if sentence.is_placeholder(position) or not word.replace("-", "").replace("'", "").isalpha():
        return word[0] not in "'’" or len(word) == 1
    if sentence.text.isupper() or word.islower() or not word.lower().islower():
        return False
    return (
        sentence.tags[position].startswith("NNP")
        or not word[1:].islower()
        or (position > 0 and not sentence.tags[position])
    )


def fallbacks(problem: Problem, seen: Sequence[int]) -> Iterator[tuple[Span, list[Option]]]:
    """`seen` is how often the examples hold each word's lemma."""
    sentence = problem.sentence
    for start in range(len(sentence)):
        plain = not sentence.is_placeholder(start)
        options = _senses(problem, start, start + 1, seen[start]) if plain and seen[start] < WELL_KNOWN else []
        options += [
            (hint.units, {f.FROM_DICTIONARY: 1})
            for hint in problem.hints
            if hint.template and hint.span == (start, start + 1)
        ]
        copy = {f.COPIED_NAME: 1.0, f.DESPITE_EXAMPLES: math.log1p(seen[start]) * plain}
        yield (start, start + 1), [*options, (None, copy if is_name(sentence, start) else {f.COPIED: 1})]
        for end in range(start + 2, min(start + LONGEST_ENTRY, len(sentence)) + 1):
            if not plain or sentence.is_placeholder(end - 1):
                break
            if options := _senses(problem, start, end, min(*seen[start:end], WELL_KNOWN)):
                yield (start, end), options


def _senses(problem: Problem, start: int, end: int, seen: int) -> list[Option]:
    sentence, rulebook = problem.sentence, problem.rulebook
    keys = dict.fromkeys([" ".join(sentence.forms[start:end]), " ".join(sentence.lemmas[start:end])])
    if end - start == 1 and sentence.tags[start][:3] in ("NNS", "VBZ", "VBD", "VBP"):
        keys = dict.fromkeys(reversed(keys))
    senses = [(sense, 0.5**rank) for rank, key in enumerate(keys) for sense in rulebook.senses(key)]
    if not senses and end - start == 1 and not seen:
        senses = [(sense, 0.5) for key in _relatives(sentence.lemmas[start]) for sense in rulebook.senses(key)]
    kind = sentence.tags[start][:1] if end - start == 1 else ""
    weights: dict[str, float] = {}
    for sense, share in senses:
        fits = not sense.tag or kind not in ("N", "V", "J") or sense.tag == kind
        weight = sense.weight * share * (1 if fits else _OTHER_PART_OF_SPEECH)
        weights[sense.text] = max(weight, weights.get(sense.text, 0))
    options: list[Option] = []
    for text in sorted(weights, key=lambda text: -weights[text])[:MOST_SENSES]:
        units = rulebook.units(text)
        values = {
            f.FROM_DICTIONARY: 1,
            f.SENSE_WEIGHT: math.log(weights[text]),
            f.SENSE_LENGTH: len(units),
            f.SENSE_WORDS: end - start - 1,
            f.DESPITE_EXAMPLES: math.log1p(seen),
        }
        options.append((units, values))
    return options


def _relatives(lemma: str) -> list[str]:
    """Spellings under which a dictionary may list an unknown word."""
    found = [lemma.replace("-", " "), lemma.replace("-", "")]
    for ending, stems in (
        ("ily", ("y",)),
        ("ly", ("", "le")),
        ("ed", ("", "e")),
        ("ing", ("", "e")),
        ("s", ("",)),
    ):
        if lemma.endswith(ending) and len(lemma) > len(ending) + 3:
            found += [lemma.removesuffix(ending) + stem for stem in stems]
    return found
