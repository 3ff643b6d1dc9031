"""What a word can become when the examples say little of it: a sense from the dictionary, or itself."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..analysis.sentence import Sentence, Span
from . import features as f
from .associating import Verdict
from .finishing import local_form
from .problem import Problem

MOST_SENSES = 6
WELL_KNOWN = 30
"""A word with this many occurrences in the examples needs no dictionary."""
LONGEST_ENTRY = 4
_OTHER_PART_OF_SPEECH = 0.4
_DICTIONARY = "from the dictionary"


class Option(NamedTuple):
    units: Sequence[str] | None
    """None for a copy."""
    features: Mapping[int, float]
    note: str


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
    sentence, rulebook = problem.sentence, problem.rulebook
    plain = [not sentence.is_placeholder(at) for at in range(len(sentence))]
    wanted = [at for at, times in enumerate(seen) if plain[at] and (times < WELL_KNOWN or rulebook.associations)]
    senses = {at: found for at in wanted if (found := _senses(problem, at, at + 1, seen[at]))}
    verdict = rulebook.associations.choose(sentence, senses) if rulebook.associations else Verdict({}, {})
    for start, word in enumerate(sentence.words):
        span = (start, start + 1)
        options = list(_options(problem, span, senses.get(start, {}), seen[start], verdict))
        for hint in problem.hints:
            if hint.template and hint.span == span:
                options.append(Option(hint.units, {f.FROM_DICTIONARY: 1}, _DICTIONARY))
        if not seen[start] and len(word) == 1 and (mark := local_form(word, "字", rulebook.target)) != word:
            options.append(Option([mark], {f.FROM_DICTIONARY: 1}, "the target's form of this mark"))
        copy = {f.COPIED_NAME: 1.0, f.DESPITE_EXAMPLES: math.log1p(seen[start]) * plain[start]}
        # A small language model finds each unit of a translation as strange as the whole word, so it is no judge.
        is_listed = options and rulebook.has_few_examples and not seen[start]
        may_stay = is_name(sentence, start) and not (is_listed and word.istitle())
        cost = max(len(options[0].units or ""), 1) if is_listed else 1
        yield span, [*options, Option(None, copy if may_stay else {f.COPIED: cost}, "")]
        for end in range(start + 2, min(start + LONGEST_ENTRY, len(sentence)) + 1):
            if not (plain[start] and plain[end - 1]):
                break
            if found := _senses(problem, start, end, 1):
                yield (
                    (start, end),
                    list(_options(problem, (start, end), found, min(*seen[start:end], WELL_KNOWN), verdict)),
                )


def _senses(problem: Problem, start: int, end: int, seen: int) -> dict[str, float]:
    """The likeliest senses of some words, with their weights."""
    sentence, rulebook = problem.sentence, problem.rulebook
    keys = dict.fromkeys([" ".join(sentence.forms[start:end]), " ".join(sentence.lemmas[start:end])])
    if end - start == 1 and sentence.tags[start][:3] in ("NNS", "VBZ", "VBD", "VBP"):
        keys = dict.fromkeys(reversed(keys))
    senses = [(sense, 0.5**rank) for rank, key in enumerate(keys) for sense in rulebook.senses(key)]
    if not senses and not seen:
        senses = [(sense, 0.5) for key in keys for other in _relatives(key) for sense in rulebook.senses(other)]
    kind = sentence.tags[start][:1] if end - start == 1 else ""
    weights: dict[str, float] = {}
    for sense, share in senses:
        fits = not sense.tag or kind not in ("N", "V", "J") or sense.tag == kind
        weight = sense.weight * share * (1 if fits else _OTHER_PART_OF_SPEECH)
        weights[sense.text] = max(weight, weights.get(sense.text, 0))
    return {text: weights[text] for text in sorted(weights, key=lambda text: -weights[text])[:MOST_SENSES]}


def _options(
    problem: Problem, span: Span, senses: Mapping[str, float], seen: int, verdict: Verdict
) -> Iterator[Option]:
    choice = verdict.choices.get(span[0]) if span[1] - span[0] == 1 else None
    for text, weight in senses.items():
        units, is_chosen = problem.rulebook.units(text), choice is not None and choice.sense == text
        values = {
            f.FROM_DICTIONARY: 1,
            f.SENSE_WEIGHT: math.log(weight),
            f.SENSE_LENGTH: len(units),
            f.SENSE_WORDS: span[1] - span[0] - 1,
            f.DESPITE_EXAMPLES: math.log1p(seen),
            f.ASSOCIATED: is_chosen,
            f.IN_TEXT: verdict.frequencies.get(text, 0) > 0,
        }
        yield Option(units, values, f"{_DICTIONARY}, {choice.reason}" if choice and is_chosen else _DICTIONARY)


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
