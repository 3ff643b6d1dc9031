"""The glossary: terms that translations must use."""

import contextlib
import os
from collections.abc import Container, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from ..errors import InputError
from ..files import FilePath, display_name
from ..formats.records import Corpus, Pair, ReadOptions
from ..store import lexicon
from ..store.edits import Journal
from ..store.lexicon import Term
from .base import Base

if TYPE_CHECKING:
    from ..grammar.rules.term_match import TermMatch
    from ..translate.translator import Translator

_NAMED_CLASHES = 20


class Glossary(Base):
    def load_glossary(self, file: FilePath, *, options: ReadOptions | None = None) -> int:
        """Add terms that must be used, whole or not at all. Returns how many the file gives."""
        from ..formats.terms import read_terms

        options = _with_file_languages(self._read_options(options), file)
        terms = read_terms(file, options, self._progress.notice)
        summary = f"{len(terms)} terms from {display_name(file)}"
        with self._editing("glossary", summary, (options.source, options.target)) as journal:
            kept = self._without_clashes(terms)
            store_terms(self, journal, [(term.source, term.target) for term in kept])
        return len(kept)

    def glossary(self) -> list[Term]:
        """The terms that must be used."""
        with self._reading() as db:
            return lexicon.terms(db)

    def terms_in(self, text: str) -> list[Term]:
        """The terms that the translation of a text must use, in the text's order."""
        with self._translating() as translator:
            return list(dict.fromkeys(match.term for match in self._term_matches(text, translator)))

    def missing_terms(self, source: str, translation: str) -> list[Term]:
        """The terms of a text that a translation has in no form, and in no compound."""
        from ..grammar.rules.terms import missing_terms

        with self._translating() as translator:
            return missing_terms(translation, self._term_matches(source, translator))

    def _term_matches(self, text: str, translator: "Translator") -> list["TermMatch"]:
        from ..grammar.rules.terms import find_terms

        rulebook = translator.rulebook
        if not text.strip() or not lexicon.has_terms(self._db):
            return []
        [sentence] = translator.analyser.analyse([text.strip()])
        tester = rulebook.tester(sentence if rulebook.source.spaced else rulebook.recut(sentence))
        return sorted(find_terms(tester, rulebook), key=lambda match: match.start)

    def add_term(self, source: str, target: str) -> Term:
        """Add a term, or give one that the glossary has another translation."""
        source, target = _checked(source, target)
        with self._editing("add term", f"{source} → {target}", (None, None)) as journal:
            return self._term(store_term(self, journal, source, target))

    def change_term(self, term_id: int | str, source: str, target: str) -> Term:
        """Put another term in the place of one. An id is a number, or as a trace shows it: `g12`."""
        source, target = _checked(source, target)
        with self._editing("change term", f"{source} → {target}") as journal:
            if (old := self._term(term_id)).source != source:
                journal.delete("glossary", old.id)
            return self._term(store_term(self, journal, source, target))

    def remove_term(self, term_id: int | str) -> Term:
        """Take a term out of the glossary, and return it."""
        with self._writing():
            term = self._term(term_id)
            with self._editing("remove term", f"{term.source} → {term.target}") as journal:
                journal.delete("glossary", term.id)
            return term

    def _term(self, term_id: int | str) -> Term:
        number = str(term_id).removeprefix("g")
        if not (term := number.isdecimal() and len(number) < 13 and lexicon.term(self._db, int(number))):
            raise InputError(f"{self.path} has no term {term_id}. `calque glossary` lists them.")
        return term

    def _without_clashes(self, terms: Iterable[Pair]) -> list[Pair]:
        """Of two translations of a term the first holds, as glossaries put the preferred one first."""
        first: dict[str, Pair] = {}
        clashes = [
            (kept, term) for term in terms if (kept := first.setdefault(term.source, term)).target != term.target
        ]
        for kept, term in clashes[:_NAMED_CLASHES]:
            self._progress.notice(
                f'{term.file}, line {term.line}: "{term.source}" → {term.target} is left out, as line {kept.line} '
                f"gives {kept.target}. A term has one translation; remove the one that is not wanted."
            )
        if len(clashes) > _NAMED_CLASHES:
            self._progress.notice(f"{len(clashes) - _NAMED_CLASHES:,} more second translations are left out.")
        return list(first.values())


def _with_file_languages(options: ReadOptions, file: FilePath) -> ReadOptions:
    """The options, with the languages that a file names where they have none. A pipe cannot be read ahead."""
    from ..formats.corpus import read_corpus

    if not (options.source and options.target) and os.path.isfile(file):
        with contextlib.suppress(InputError):  # reading the terms reports it
            named = read_corpus([file], options)
            return replace(options, source=options.source or named.source, target=options.target or named.target)
    return options


def _checked(source: str, target: str) -> tuple[str, str]:
    corpus = Corpus()
    corpus.add(" ".join(source.split()), " ".join(target.split()), "", 0)
    if corpus.skipped:
        raise InputError(f"This term cannot be added: {corpus.skipped[0].reason}.")
    return corpus.pairs[0].source, corpus.pairs[0].target


def store_terms(base: Base, journal: Journal, terms: Iterable[tuple[str, str]]) -> None:
    """The first translation of each term holds."""
    first: dict[str, str] = {}
    for source, target in terms:
        first.setdefault(source, target)
    stored: set[int] = set()
    for source, target in first.items():
        if base._source.tokenize(source).words:
            stored.add(store_term(base, journal, source, target, stored))


def store_term(base: Base, journal: Journal, source: str, target: str, spared: Container[int] = ()) -> int:
    """Store a term and return its id. It replaces one of the same words, unless that is `spared` or one is a name."""
    from ..grammar.rules.rulebook import term_anchor
    from ..grammar.rules.terms import is_name

    db, language = base._db, base._source
    forms = " ".join(language.tokenize(source).plain_words())
    if not forms:
        raise InputError(f"The term {source!r} has no words. Give a word or a phrase.")
    alike = lexicon.terms_with_forms(db, forms)
    for old in sorted(alike.values(), key=lambda old: old.source != source):
        if old.source == source or not (
            old.id in spared
            or any(is_name(term, lexicon.are_terms_in_lower_case(db)) for term in (old, Term(0, source, target)))
        ):
            journal.update("glossary", old.id, source=source, target=target)
            return old.id
    key = f"{forms}\t{source}" if forms in alike else forms
    return journal.insert("glossary", source=source, target=target, forms=key, anchor=term_anchor(source, language))
