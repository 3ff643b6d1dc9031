"""Puts the glossary's terms into a stored translation that lacks them. Other words change only to agree with them."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..analysis.example import Example
from ..analysis.lang import Language
from ..analysis.lang.base import is_elided
from ..analysis.sentence import Sentence, Span
from ..grammar.rules.conditions import Match
from ..grammar.rules.constraints import literal_text, open_slots, taught_wordings
from ..grammar.rules.decoder_input import DecoderInput
from ..grammar.rules.disabled import times_held
from ..grammar.rules.rulebook import Rulebook
from ..grammar.rules.term_match import TermMatch
from ..grammar.rules.terms import content_words_beside, find_terms, missing_terms
from ..store import examples, lexicon

_COGNATE_LETTERS = 4
_ANALOGUES = 50


class Replacement(NamedTuple):
    """A term, and the units of the new translation that are its own."""

    term: Match
    units: Span
    is_guess: bool
    """Whether nothing but the order of one pair's words says that they stood for the term."""


class _Change(NamedTuple):
    """A term, and the units of the stored translation that it replaces."""

    term: Match
    units: Span
    is_guess: bool
    before: str = ""
    """With `after`, what stays of a compound."""
    after: str = ""


def reworded(example_id: int, decoder_input: DecoderInput) -> tuple[str, list[Replacement]] | None:
    """None if the words that stand for a term cannot be told from those round them."""
    rulebook, sentence = decoder_input.rulebook, decoder_input.sentence
    example, language = examples.get(rulebook.db, example_id), rulebook.target
    if not example or example.source.forms != sentence.forms:
        return None
    units = language.stored_units(example.target, example.symbols)
    if len(units) != len(example.symbols):
        return None
    missing = missing_terms(example.target, decoder_input.terms)
    terms = [term for term in decoder_input.terms if term.term in missing]
    taught = [each for each in taught_wordings(decoder_input.pins, decoder_input.written) if not open_slots(each)]
    changes: list[_Change] = []
    for term in (*terms, *taught):
        if change := _change(term, example, units, rulebook, changes):
            changes.append(change)
    changes.sort(key=lambda change: change.units)
    if not changes or any(one.units[1] > other.units[0] for one, other in pairwise(changes)):
        return None
    # An accelerator would be lost with its word.
    if any(not set("&_~").isdisjoint(units.excerpt(*change.units)) for change in changes):
        return None
    words = list(units.words)
    pair = examples.pair(rulebook.db, example_id)
    for change in changes:
        words = _with_change(words, change, units, language, (pair and pair.plural) or "")
    return _written(words, changes, units, rulebook)


def _change(term: Match, example: Example, units: Sentence, rulebook: Rulebook, made: list[_Change]) -> _Change | None:
    language, (place, is_guess) = rulebook.target, _place(term, example, units, rulebook)
    if place and place[1] - place[0] > 1 and units.words[place[1] - 1] in language.verb_particles:
        place = place[0], place[1] - (literal_text(term)[-1:] not in language.verb_particles)
    if not isinstance(term, TermMatch):
        is_held = not place or times_held(literal_text(term), units.excerpt(*place), language)
        return _Change(term, place, is_guess) if place and not is_held else None
    if place and term.places_in(units.excerpt(*place)):
        return None
    if language.spaced and (rival := _rival(term, place, example, units, rulebook, made)):
        return rival
    return place and _Change(term, place, is_guess)


def _rival(
    term: TermMatch, place: Span | None, example: Example, units: Sentence, rulebook: Rulebook, made: list[_Change]
) -> _Change | None:
    """Where the links show no words that are the term's alone: the base's usual word for it, even in a compound."""
    linked = {unit for word, unit in example.links if term.start <= word < term.end}
    if place or term.end - term.start > 1:
        return None
    found = []
    for start, end in term.rivals_in(example.target):
        at = bisect_right(units.starts, start) - 1
        word, offset = units.words[at], units.starts[at]
        before, after = word[: start - offset], word[end - offset :]
        is_free = all(not each.units[0] <= at < each.units[1] for each in made)
        if is_free and (before or after or _is_attested([(term.head, at)], example, units, rulebook)):
            found.append((at not in linked, end - start, _Change(term, (at, at + 1), False, before, after)))
    return min(found, key=lambda each: each[:2])[2] if found else None


def _with_change(words: list[str], change: _Change, units: Sentence, language: Language, category: str) -> list[str]:
    """The first of the changed units gets the whole term, and the others become empty."""
    term, (start, end), new = change.term, change.units, literal_text(change.term)
    before, after, words = change.before, change.after, list(words)
    if isinstance(term, TermMatch) and after:
        new = term.as_modifier(after, units.words[start][0].isupper())
    elif isinstance(term, TermMatch) and language.spaced:
        from ..grammar.rules.term_forms import fitted

        own, old = language.tokenize(new), [units.words[start][len(before) :], *units.words[start + 1 : end]]
        old[0] = old[0].capitalize() if before and units.words[start][0].isupper() else old[0]
        last = start + len(own)
        fitting = fitted([*words[:start], *own.words, *words[end:]], (start, last), term, old, category)
        words[:start], words[end:] = fitting[:start], fitting[last:]
        new = _respelled(own, fitting[start:last])[0]
    if before:
        is_apart = before[-1] == "-" or not new.isalpha() or not new[1:].islower()
        new = f"{before.removesuffix('-')}-{new.replace(' ', '-')}" if is_apart else before + new.lower()
    elif units.words[start][0].isupper() and (not start or units.words[start - 1] in ".!?:"):
        new = language.capitalize(new)
    words[start:end] = [new, *[""] * (end - start - 1)]
    return words


def _respelled(units: Sentence, words: Sequence[str]) -> tuple[str, list[Span]]:
    """A text with other words for its units, and the characters of each. An empty one goes with its space."""
    text, done, spans, last = "", 0, [], ("", "")
    for start, old, new in zip(units.starts, units.words, words, strict=True):
        gap = units.text[done:start]
        if last[0] and is_elided(last[0]) != is_elided(last[1]):
            gap = "" if is_elided(last[1]) else gap or " "
        if new:
            text, last = text + gap + new, (old, new.rpartition(" ")[2] or new)
        spans.append((len(text) - len(new), len(text)))
        done = start + len(old)
    return text + units.text[done:], spans


def _written(
    words: list[str], changes: list[_Change], units: Sentence, rulebook: Rulebook
) -> tuple[str, list[Replacement]]:
    text, spans = _respelled(units, words)
    bounds = ([len(rulebook.units(text[:at])) for at in spans[change.units[0]]] for change in changes)
    return text, [
        Replacement(change.term, (first, last), change.is_guess)
        for change, (first, last) in zip(changes, bounds, strict=True)
    ]


def _place(term: Match, example: Example, units: Sentence, rulebook: Rulebook) -> tuple[Span | None, bool]:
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


def _may_hide_neighbour(term: Match, example: Example) -> bool:
    """Whether a word beside a term has no link, and so may be part of a compound that only the term is linked to."""
    return not {word for word, _ in example.links}.issuperset(content_words_beside(term, example.source))


def _is_attested(links: list[tuple[int, int]], example: Example, units: Sentence, rulebook: Rulebook) -> bool:
    """Whether another example has one of these links too."""
    words = {(example.source.lemmas[word], units.forms[unit]) for word, unit in links}
    counts = lexicon.link_counts(rulebook.db, {lemma for lemma, _ in words}, {form for _, form in words})[0]
    return any(counts.get(each, 0) > 1 for each in words)


def _by_analogy(term: Match, example: Example, rulebook: Rulebook) -> Iterator[int]:
    """Where examples of the same shape have the word in the term's place, as a term or a like spelling shows."""
    for other in examples.with_tags(rulebook.db, example.source.tags, _ANALOGUES):
        if len(other.symbols) == len(example.symbols):
            known = [each for each in find_terms(rulebook.tester(other.source), rulebook) if each.span == term.span]
            stem = other.source.forms[term.end - 1][:_COGNATE_LETTERS]
            starts = (*(literal_text(each).lower() for each in known), *[stem] * (len(stem) == _COGNATE_LETTERS))
            yield from (at for at, symbol in enumerate(other.symbols) if symbol.lower().startswith(starts))


def _by_capital(term: Match, example: Example, units: Sentence) -> list[int]:
    """A common word whose translation has a capital, as a German noun does, stands for the only word that has one."""
    capitals = [at for at, word in enumerate(units.words) if word[0].isupper()]
    is_noun = literal_text(term)[0].isupper() and example.source.words[term.start][0].islower()
    return capitals if is_noun and len(capitals) == 1 else []
