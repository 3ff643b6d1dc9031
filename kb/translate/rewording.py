"""Puts the glossary's terms into a stored translation that lacks them. Every other word stays as it was written."""

from collections.abc import Iterator
from typing import NamedTuple

from ..analysis.example import Example
from ..analysis.sentence import Sentence, Span
from ..grammar.rules.conditions import Reading
from ..grammar.rules.constraints import literal_text, open_slots, taught_wordings
from ..grammar.rules.decoder_input import DecoderInput
from ..grammar.rules.disabled import times_held
from ..grammar.rules.rulebook import Rulebook
from ..grammar.rules.terms import content_words_beside, find_terms
from ..store import examples, lexicon

_COGNATE_LETTERS = 4
_ANALOGUES = 50


class Replacement(NamedTuple):
    """A term, and the units of the new translation that are its own."""

    term: Reading
    units: Span
    is_guess: bool
    """Whether nothing but the order of one pair's words says that they stood for the term."""


def reworded(example_id: int, decoder_input: DecoderInput) -> tuple[str, list[Replacement]] | None:
    """None if the words that stand for a term cannot be told from those round them."""
    rulebook, sentence = decoder_input.rulebook, decoder_input.sentence
    example, language = examples.get(rulebook.db, example_id), rulebook.target
    if not example or example.source.forms != sentence.forms:
        return None
    units = language.stored_units(example.target, example.symbols)
    if len(units) != len(example.symbols):
        return None
    places = []
    taught = [each for each in taught_wordings(decoder_input.pins, decoder_input.written) if not open_slots(each)]
    for term in (*decoder_input.terms, *taught):
        place, is_guess = _place(term, example, units, rulebook)
        if place and place[1] - place[0] > 1 and units.words[place[1] - 1] in language.verb_particles:
            place = place[0], place[1] - (literal_text(term)[-1:] not in language.verb_particles)
        if place and not times_held(literal_text(term), units.excerpt(*place), language):
            places.append((place, term, is_guess))
    text, done, end_of_last = "", [], 0
    for (start, end), term, is_guess in sorted(places, key=lambda each: each[0]):
        old, new = units.excerpt(start, end), literal_text(term)
        # An accelerator would be lost with its word.
        if units.starts[start] < end_of_last or not set("&_~").isdisjoint(old):
            return None
        text += example.target[end_of_last : units.starts[start]]
        opens_sentence = old[0].isupper() and (not start or units.words[start - 1] in ".!?:")
        first = len(rulebook.units(text))
        text += language.capitalize(new) if opens_sentence else new
        done.append(Replacement(term, (first, len(rulebook.units(text))), is_guess))
        end_of_last = units.starts[start] + len(old)
    return (text + example.target[end_of_last:], done) if done else None


def _place(term: Reading, example: Example, units: Sentence, rulebook: Rulebook) -> tuple[Span | None, bool]:
    """The units that translate a term and nothing else, and whether that is a guess."""
    inside = [(word, unit) for word, unit in example.links if term.start <= word < term.end]
    if not inside or _may_hide_neighbour(term, example):
        return None, False
    # One pair alone cannot show which word is which, so its links only follow the order of the words.
    is_guess = rulebook.has_few_examples and not _is_attested(inside, example, units, rulebook)
    if is_guess and rulebook.target.spaced and len(inside) == 1:
        for shown in (*_by_analogy(term, example, rulebook), *_by_capital(term, example, units)):
            return (shown, shown + 1), False
    start, end = min(unit for _, unit in inside), max(unit for _, unit in inside) + 1
    is_shared = any(start <= unit < end and not term.start <= word < term.end for word, unit in example.links)
    is_cut = start in example.inner_units or end in example.inner_units
    has_gap = end - start > len({unit for _, unit in inside}) + (term.end - term.start > 1)
    if is_shared or is_cut or has_gap or any(map(units.is_placeholder, range(start, end))):
        return None, False
    return (start, end), is_guess and end - start < len(units)


def _may_hide_neighbour(term: Reading, example: Example) -> bool:
    """Whether a word beside a term has no link, and so may be part of a compound that only the term is linked to."""
    return not {word for word, _ in example.links}.issuperset(content_words_beside(term, example.source))


def _is_attested(links: list[tuple[int, int]], example: Example, units: Sentence, rulebook: Rulebook) -> bool:
    """Whether another example has one of these links too."""
    words = {(example.source.lemmas[word], units.forms[unit]) for word, unit in links}
    counts = lexicon.link_counts(rulebook.db, {lemma for lemma, _ in words}, {form for _, form in words})[0]
    return any(counts.get(each, 0) > 1 for each in words)


def _by_analogy(term: Reading, example: Example, rulebook: Rulebook) -> Iterator[int]:
    """Where examples of the same shape have the word in the term's place, as a term or a like spelling shows."""
    for other in examples.with_tags(rulebook.db, example.source.tags, _ANALOGUES):
        if len(other.symbols) == len(example.symbols):
            known = [each for each in find_terms(rulebook.tester(other.source), rulebook) if each.span == term.span]
            stem = other.source.forms[term.end - 1][:_COGNATE_LETTERS]
            starts = (*(literal_text(each).lower() for each in known), *[stem] * (len(stem) == _COGNATE_LETTERS))
            yield from (at for at, symbol in enumerate(other.symbols) if symbol.lower().startswith(starts))


def _by_capital(term: Reading, example: Example, units: Sentence) -> list[int]:
    """A common word whose translation has a capital, as a German noun does, stands for the only word that has one."""
    capitals = [at for at, word in enumerate(units.words) if word[0].isupper()]
    is_noun = literal_text(term)[0].isupper() and example.source.words[term.start][0].islower()
    return capitals if is_noun and len(capitals) == 1 else []
