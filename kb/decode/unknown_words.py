"""What a word can become when the examples say little of it: a sense from the dictionary, or itself."""

import math
from collections.abc import Iterator, Mapping, Sequence

from ..analysis.sentence import Span
from ..grammar import features as f
from ..grammar.index.morphology.connectors import tag_pair
from ..grammar.index.morphology.models import MorphologyModels
from ..grammar.rules.decoder_input import DecoderInput
from ..grammar.rules.word_association import ChosenSense
from .options import Option, settled_words
from .word_building import WordBuilder

MOST_SENSES = 6
WELL_KNOWN = 15
"""A word with this many occurrences in the examples needs no dictionary."""
LONGEST_ENTRY = 3
_OTHER_PART_OF_SPEECH = 0.4
_WITH_AN_ARTICLE = 0.2
_WITH_TEXT = 0.3
"""`SENSE_LENGTH` makes up for units that are strange to the language model, and it knows more once given text."""
_DICTIONARY = "from the dictionary"


def fallbacks(
    decoder_input: DecoderInput, seen: Sequence[int], models: MorphologyModels | None
) -> Iterator[tuple[Span, list[Option]]]:
    """`seen` is how often the examples hold each word's lemma. An empty span is the place of a connector."""
    sentence, rulebook = decoder_input.sentence, decoder_input.rulebook
    forms, lemmas = sentence.forms, sentence.lemmas
    plain = [not sentence.is_placeholder(at) for at in range(len(sentence))]
    wanted = [at for at, times in enumerate(seen) if plain[at] and (times < WELL_KNOWN or rulebook.associations)]
    wanted += sorted({at for ban in decoder_input.bans for at in ban.positions if plain[at]}.difference(wanted))
    senses = {at: found for at in wanted if (found := _senses(decoder_input, at, at + 1, seen[at]))}
    choices = rulebook.associations.choose(sentence, senses) if rulebook.associations else {}
    if models:
        settled = settled_words(decoder_input)
        for span, built in WordBuilder(sentence, seen, models).options():
            if built and settled.isdisjoint(range(*span)):
                yield span, built
        yield from _connectors(sentence.tags, models)
    for start, word in enumerate(sentence.words):
        span = (start, start + 1)
        options = list(_options(decoder_input, span, senses[start], seen[start], choices)) if start in senses else []
        if not seen[start] and len(word) == 1 and (mark := rulebook.target.own_mark(word)) != word:
            options.append(Option([mark], {f.FROM_DICTIONARY: 1}, "the target's form of this mark"))
        copy = {f.COPIED_NAME: 1.0, f.DESPITE_EXAMPLES: math.log1p(seen[start]) * plain[start]}
        # A capital alone does not make a name of a word that the dictionary has.
        is_listed = (
            options
            and word.istitle()
            and (rulebook.has_few_examples or not rulebook.source.is_in_full_name(sentence, start))
        )
        may_stay = rulebook.source.is_name(sentence, start) and not is_listed
        if not may_stay:
            copy = copy | {f.COPIED_WORD: 1} if models and not options else {f.COPIED: 1}
        yield span, [*options, Option(None, copy, "")]
        for end in range(start + 2, min(start + LONGEST_ENTRY, len(sentence)) + 1):
            if not (plain[start] and plain[end - 1]):
                break
            if rulebook.senses(" ".join(forms[start:end])) or rulebook.senses(" ".join(lemmas[start:end])):
                found, times = _senses(decoder_input, start, end, 1), min(*seen[start:end], WELL_KNOWN)
                yield (start, end), list(_options(decoder_input, (start, end), found, times, choices))


def _connectors(tags: Sequence[str], models: MorphologyModels) -> Iterator[tuple[Span, list[Option]]]:
    for at in range(1, len(tags)):
        options = [
            Option(
                [text],
                {f.CONNECTED: 1, f.CONNECTOR_SHARE: math.log(share)},
                f'such parts often change places around "{text}"',
            )
            for text, share in models.connectors.get(tag_pair(tags[at - 1], tags[at]), ())
        ]
        if options:
            yield (at, at), options


def _compound(word: str, decoder_input: DecoderInput) -> dict[str, float]:
    """An unknown word with hyphens, as its parts' usual translations in a row."""
    rulebook = decoder_input.rulebook
    parts = [rulebook.default_translation(rulebook.source.lemmatize(part, "")) for part in word.split("-")]
    return {("-" if rulebook.target.spaced else "").join(parts): 0.5} if len(parts) > 1 and all(parts) else {}


def _senses(decoder_input: DecoderInput, start: int, end: int, seen: int) -> dict[str, float]:
    """The likeliest senses of some words, with their weights."""
    sentence, rulebook = decoder_input.sentence, decoder_input.rulebook
    keys = dict.fromkeys([" ".join(sentence.forms[start:end]), " ".join(sentence.lemmas[start:end])])
    if end - start == 1 and sentence.tags[start][:3] in ("NNS", "VBZ", "VBD", "VBP"):
        keys = dict.fromkeys(reversed(keys))
    senses = [(sense, 0.5**rank) for rank, key in enumerate(keys) for sense in rulebook.senses(key)]
    if not senses and not seen:
        relatives = [other for key in keys for other in rulebook.source.relatives(key)]
        senses = [(sense, 0.5) for other in relatives for sense in rulebook.senses(other)]
        if not senses:
            return _compound(sentence.forms[start], decoder_input) if sentence.words[start][1:].islower() else {}
    kind = sentence.tags[start][:1] if end - start == 1 else ""
    # A gloss such as "a book" is seldom an idiom, and its rare words have no common ones to compete with.
    doubt = _WITH_AN_ARTICLE if end - start > 1 and "DT" in sentence.tags[start:end] else 1
    weights: dict[str, float] = {}
    for sense, share in senses:
        fits = not sense.tag or kind not in ("N", "V", "J") or sense.tag == kind
        weight = sense.weight * share * doubt * (1 if fits else _OTHER_PART_OF_SPEECH)
        weights[sense.text] = max(weight, weights.get(sense.text, 0))
    return {text: weights[text] for text in sorted(weights, key=lambda text: -weights[text])[:MOST_SENSES]}


def _options(
    decoder_input: DecoderInput, span: Span, senses: Mapping[str, float], seen: int, choices: Mapping[int, ChosenSense]
) -> Iterator[Option]:
    choice = choices.get(span[0]) if span[1] - span[0] == 1 else None
    form = decoder_input.sentence.forms[span[0]]
    note = "translated by its parts" if "-" in form and senses == _compound(form, decoder_input) else _DICTIONARY
    for text, weight in senses.items():
        units, is_chosen = decoder_input.rulebook.units(text), choice is not None and choice.sense == text
        values = {
            f.FROM_DICTIONARY: 1,
            # An association makes up for a place or so in the dictionary's ranking.
            f.SENSE_WEIGHT: math.log(min(2 * weight, max(senses.values())) if is_chosen else weight),
            f.SENSE_LENGTH: len(units) * (_WITH_TEXT if decoder_input.rulebook.associations else 1),
            f.SENSE_WORDS: span[1] - span[0] - 1,
            f.DESPITE_EXAMPLES: math.log1p(seen),
            f.ASSOCIATED: is_chosen,
        }
        yield Option(units, values, f"{note}, {choice.reason}" if choice and is_chosen else note)
