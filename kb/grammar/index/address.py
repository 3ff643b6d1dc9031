"""Which units address the reader informally or formally, as du and Sie do, and which of the two a base prefers.

Short lists of pronouns tell the form of some pairs, and those the form of each package. A verb belongs to a form if
it stands only in sentences that address the reader, and the pairs of the other form translate its source otherwise.
"""

import re

import numpy as np

from ...analysis.lang.address import addressing_words, forms_of_address
from .corpus_index import BOUNDARY, ExampleIndex

INFORMAL, FORMAL = 1, 2
VERB_TAGS = ("VB", "VBP", "MD")
"""The tags of the verbs that can have the reader as their subject."""
_CONSISTENT = 0.8
"""A package has a form if this share of the pairs that show one have it."""
_CONFINED = 0.6
"""At least this share of a verb form's occurrences are in sentences that address the reader."""
_FEWEST_MISSED, _MOST_STRAYS = 1.5, 0.1
"""The other form's pairs would have the verb so often by chance, and have it at most this share of that."""


def find_forms(index: ExampleIndex, source: str, target: str) -> np.ndarray:
    """For each unit, `INFORMAL`, `FORMAL` or 0. Empty where there is no background to choose from."""
    patterns, groups = forms_of_address(target), index.examples["background"]
    if not patterns or not groups.any():
        return np.zeros(0, np.int8)
    informal, formal = (_matching(index.symbols.strings, pattern) for pattern in patterns)
    forms = (INFORMAL * informal + FORMAL * formal).astype(np.int8)
    has_pronoun = _has_pronoun(index, source)
    shown = _shown(index, forms) * has_pronoun
    votes = np.array([np.bincount(groups, shown == form) for form in (INFORMAL, FORMAL)])
    of_group = (votes.argmax(0) + INFORMAL) * (votes.max(0) > _CONSISTENT * votes.sum(0))
    verbs = _verb_forms(index, np.where(shown, shown, of_group[groups]), has_pronoun | _is_command(index))
    return np.where(forms, forms, verbs).astype(np.int8)


def preferred_form(index: ExampleIndex, source: str) -> int:
    """The form of address that most of the user's own pairs show, or else that most of the other pairs do."""
    shown = _shown(index, index.address) * (_has_pronoun(index, source) | _is_command(index))
    for pairs in (shown[index.examples["background"] == 0], shown):
        _, informal, formal = np.bincount(pairs, minlength=FORMAL + 1)
        if informal != formal:
            return INFORMAL if informal > formal else FORMAL
    return FORMAL


def _matching(strings: list[str], pattern: re.Pattern[str]) -> np.ndarray:
    return np.array([pattern.fullmatch(text) is not None for text in strings])


def _has_pronoun(index: ExampleIndex, source: str) -> np.ndarray:
    """Whether each example's source addresses the reader. Without a list for its language, all count as doing so."""
    if (pattern := addressing_words(source)) is None:
        return np.ones(len(index.examples), bool)
    return np.logical_or.reduceat(
        _matching(index.lexemes.strings, pattern)[index.words["form"]], index.examples["source"]
    )


def _is_command(index: ExampleIndex) -> np.ndarray:
    """By example: whether it begins with a bare verb and has a full stop, which a label has not."""
    words, starts = index.words, index.examples["source"]
    has_stop = np.logical_or.reduceat(words["form"] == index.lexemes.ids.get(".", -1), starts)
    return has_stop & (words["tag"][starts] == index.tags.ids.get("VB", -1))


def _shown(index: ExampleIndex, forms: np.ndarray) -> np.ndarray:
    """By example: the form that its units show, or 0 if they show both or neither."""
    marks = np.pad(forms, (0, len(index.symbols.strings) - len(forms)))[index.units["symbol"]]
    return np.bitwise_or.reduceat(marks, index.examples["target"]) % (INFORMAL | FORMAL)


def _verb_forms(index: ExampleIndex, form_of_example: np.ndarray, is_addressing: np.ndarray) -> np.ndarray:
    words, units, size = index.words, index.units, len(index.symbols.strings)
    examples = (np.cumsum(units["symbol"] == BOUNDARY) - 1).clip(max=len(index.examples) - 1)
    is_confined = np.bincount(units["symbol"], is_addressing[examples], size) >= _CONFINED * np.bincount(
        units["symbol"], minlength=size
    )
    sources = words[units["first"] * (units["last"] >= 0)]
    is_verb = np.isin(sources["tag"], [index.tags.ids.get(tag, -1) for tag in VERB_TAGS]) & is_addressing[examples]
    found = np.zeros(size, np.int8)
    for form, other in ((INFORMAL, FORMAL), (FORMAL, INFORMAL)):
        here, there = (is_verb & (form_of_example[examples] == each) for each in (form, other))
        lemmas = [np.bincount(sources["lemma"][each], minlength=len(index.lexemes.strings)) for each in (here, there)]
        missed = np.bincount(units["symbol"][here], (lemmas[1] / (lemmas[0] + 1))[sources["lemma"][here]], size)
        times, strays = (np.bincount(units["symbol"][each], minlength=size) for each in (here, there))
        found[is_confined & (times > 1) & (missed >= _FEWEST_MISSED) & (strays <= _MOST_STRAYS * missed)] = form
    return found
