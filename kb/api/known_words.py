"""What a base knows of single words, for the readers that pair blocks without keys."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

from ..analysis.lang import language_for
from ..formats.language_tags import assumed_languages
from ..formats.records import ReadOptions
from ..store import lexicon
from .base import Base

_LINKS = "SELECT sum(count), target FROM word_links WHERE source IN (?, ?) GROUP BY target"
_MOST_SENSES = 12
# A word's rarer links are mostly the aligner's mistakes.
_LEAST_SHARE = 0.03


def with_known_words(options: ReadOptions | None, base: Base) -> ReadOptions:
    """The options, with a way to look words up. Nothing is read until a reader asks, and the base may be missing."""
    options = options or ReadOptions()
    return replace(options, known_words=partial(_translations, base, options))


def _translations(base: Base, options: ReadOptions, words: Collection[str]) -> dict[str, list[str]]:
    """The translations of words in lower case: from the examples' links, the user's dictionary and Calque's own."""
    from ..analysis.lexicon.dictionary import default_dictionary

    stored = base._languages()
    source, target = (language_for(own or tag) for own, tag in zip(stored, assumed_languages(options), strict=True))
    lemmas = {word: source.lemmatize(word, "") for word in words}
    senses: dict[str, list[str]] = {lemma: [] for lemma in lemmas.values()}
    if stored[0]:
        with base._reading() as db:
            for lemma, found in senses.items():
                links = db.run(_LINKS, [lemma, lexicon.PACKAGED + lemma]).fetchall()
                least = _LEAST_SHARE * sum(count for count, _ in links)
                found += [word for count, word in sorted(links, reverse=True) if word and count >= least]
                found += lexicon.senses(db, lemma)
    if dictionary := default_dictionary(source, target):
        for lemma, found in senses.items():
            found += [sense.text for sense in dictionary.lookup(lemma)[:_MOST_SENSES]]
    return {word: senses[lemma] for word, lemma in lemmas.items()}
