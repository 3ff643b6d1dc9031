"""What a base says about translating, apart from its examples: templates, terms, classes and dictionaries."""

import copy
import functools
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ...analysis.lang import Language
from ...analysis.lexicon.dictionary import Dictionary, Sense, default_dictionary
from ...analysis.sentence import Sentence
from ...sizes import FEWEST_TO_TRUST
from ...store import classes, edits, examples, lexicon, selection, templates, texts
from ...store.database import Database
from ...store.grammar import is_outdated
from ...store.templates import LEARNED, REFINED, STARTER, TAUGHT, WRITTEN, StoredTemplate
from ...templates.printing import format_template
from .conditions import Tester, spelling
from .counted_words import CountedWords
from .decision_list import DecisionList
from .disabled import loosened
from .from_example import Cutter, Origin
from .refinements import Conditions, Refinement, read_refinements
from .resegment import recut
from .trie import Grammar, grammar_of
from .word_association import Associations
from .word_classes import WordClasses
from .wording import Wording

DERIVED = "derived"
_MOST_TRANSLATIONS = 8
_LOOSE_SLOT = re.compile(r"\d:X(?:\+| ->)")


def term_anchor(term: str, language: Language) -> str:
    """What a sentence must hold for a term to be in it."""
    words, lemmas = spelling(term, language)
    return lemmas[0] if language.spaced else words[0][0]


def base_dictionary(db: Database, source: Language, target: Language) -> Dictionary | None:
    """A user's dictionary, over the one that ships for the pair of languages."""
    shipped = default_dictionary(source, target)
    return Layered(db, shipped, source.spaced) if lexicon.has_senses(db) else shipped


class Layered(Dictionary):
    longest = 6

    def __init__(self, db: Database, below: Dictionary | None, spaced: bool) -> None:
        self._db = db
        self._spaced = spaced
        self._below = below

    def lookup(self, phrase: str) -> Sequence[Sense]:
        found = lexicon.senses(self._db, phrase if self._spaced else phrase.replace(" ", ""))
        own = [Sense(text, 1 / (1 + rank), "") for rank, text in enumerate(found)]
        return own or (self._below.lookup(phrase) if self._below else ())


class Proposal(NamedTuple):
    """Edits to translate with before they are made."""

    written: tuple[StoredTemplate, ...] = ()
    disabled: tuple[StoredTemplate, ...] = ()


class Rulebook:
    """Reads as little as a sentence needs, and remembers it. Make a new one when the base changes."""

    def __init__(self, db: Database, source: Language, target: Language, proposal: Proposal | None = None) -> None:
        self.db = db
        self._proposal = proposal or Proposal()
        self.source = source
        self.target = target
        self._anchored = functools.cache(functools.partial(templates.anchored, db))
        self._anchors = functools.cache(functools.partial(templates.anchors, db))
        self._grammar = functools.cache(self._read_grammar)
        self.targets_with = functools.cache(functools.partial(classes.targets_with, db))
        self.depends = edits.dependencies(db)
        self.decision_list = functools.cache(self._decision_list)
        self._has_terms = lexicon.has_terms(db)
        self.derived = functools.lru_cache(1 << 15)(self._derived)
        self.associations = Associations(db, target) if texts.has_any(db) else None
        self.stored = functools.lru_cache(1 << 15)(functools.partial(templates.get, db))
        self.word_rows = functools.lru_cache(1 << 12)(functools.partial(templates.of_word, db))
        self.translations = functools.lru_cache(1 << 14)(self._translations)
        self.senses = functools.lru_cache(1 << 16)(self._senses)
        self.units = functools.lru_cache(1 << 16)(target.split_units)

    def proposing(self, written: StoredTemplate) -> "Rulebook":
        """The same with one more template written. It shares all that this one has read."""
        other = copy.copy(self)
        other._proposal = self._proposal._replace(written=(*self._proposal.written, written))
        return other

    @property
    def has_pins(self) -> bool:
        return bool(self._has_terms or self._proposal.written or self._anchors(WRITTEN) or self._anchors(TAUGHT))

    @functools.cached_property
    def competing_origins(self) -> tuple[str, ...]:
        """The origins of the matched templates that `ranked` weighs. An outdated base has too many learned ones."""
        return (STARTER,) if is_outdated(self.db) else (STARTER, LEARNED)

    @functools.cached_property
    def counted_words(self) -> CountedWords:
        return CountedWords(examples.plurals(self.db), self.target)

    @functools.cached_property
    def wording(self) -> Wording:
        return Wording(self.db, self.source, self.target)

    @functools.cached_property
    def has_lower_case_terms(self) -> bool:
        return lexicon.are_terms_in_lower_case(self.db)

    @functools.cached_property
    def has_few_examples(self) -> bool:
        return examples.last_id(self.db) < FEWEST_TO_TRUST

    def templates_for(self, sentence: Sentence, *origins: str) -> Grammar:
        """The enabled templates that might match."""
        grammar = grammar_of(self._proposal.written if WRITTEN in origins else ())
        wanted = templates.anchors_in(sentence, self.source) if any(map(self._anchors, origins)) else []
        for origin in origins:
            for anchor in sorted(self._anchors(origin).intersection(wanted)):
                grammar += self._grammar(origin, anchor)
        return grammar

    def terms_for(self, tester: Tester) -> list[lexicon.Term]:
        if not self._has_terms:
            return []
        words = {word for bases in tester.bases for word in bases}
        firsts = [form.partition("-")[0] or form for form in tester.sentence.forms]
        words.update([self.source.lemmatize(form, tag) for form in {*words, *firsts} for tag in ("", "NNS")])
        return lexicon.terms_beginning(self.db, words if self.source.spaced else set("".join(words)))

    def recut(self, sentence: Sentence) -> Sentence:
        """A sentence without spaces, with the word boundaries that the user's terms and templates need."""
        terms = {"".join(spelling(term.source, self.source)[0]) for term in self.terms_for(self.tester(sentence))}
        grammar = self.templates_for(sentence, WRITTEN) if self.classes.own else []
        return recut(sentence, terms, grammar, self.classes.own.__contains__)

    def tester(self, sentence: Sentence) -> Tester:
        return Tester(sentence, self.source, self.classes.of, self.translations)

    @functools.cached_property
    def classes(self) -> WordClasses:
        return WordClasses(classes.read(self.db), self.source)

    @functools.cached_property
    def refinements(self) -> dict[int, Conditions]:
        return read_refinements(self.db, [*templates.disabled(self.db), *self._proposal.disabled], self.classes.chosen)

    @functools.cached_property
    def refinements_by_test(self) -> dict[tuple[str, str], set[Refinement]]:
        found = defaultdict(set)
        for conditions in {id(each): each for each in self.refinements.values()}.values():
            for (_, kind, value), refinement in conditions.items():
                found[kind, value].add(refinement)
        return dict(found)

    @functools.cached_property
    def disabled(self) -> list[StoredTemplate]:
        """The disabled templates that the examples would give again."""
        found = (*templates.disabled(self.db), *self._proposal.disabled)
        taught = [each for each in templates.disabled(self.db) if each.origin == TAUGHT]
        taught = [each for each in taught if templates.places(self.db, int(each.id), 1)]  # its correction stands
        return [each for each in found if each.origin not in (WRITTEN, TAUGHT, REFINED, STARTER)] + taught

    @functools.cached_property
    def bans(self) -> Grammar:
        loose = [(stored, template) for stored in self.disabled if (template := loosened(stored.template))]
        return grammar_of(stored._replace(notation=format_template(template)) for stored, template in loose)

    @functools.cached_property
    def exact_bans(self) -> Grammar:
        return grammar_of(stored for stored in self.disabled if loosened(stored.template))

    @functools.cached_property
    def dictionary(self) -> Dictionary | None:
        return base_dictionary(self.db, self.source, self.target)

    def _read_grammar(self, origin: str, anchor: str) -> Grammar:
        hidden = {stored.id for stored in self._proposal.disabled}
        found = [stored for stored in self._anchored(origin, anchor) if stored.id not in hidden]
        if origin == LEARNED:
            # A slot that takes any span matches in countless ways, and the chart derives such templates anyway.
            found = [stored for stored in found if not _LOOSE_SLOT.search(stored.notation)]
        return grammar_of(found)

    def _decision_list(self, lemma: str) -> DecisionList:
        hidden = {stored.id for stored in self._proposal.disabled}
        entries = selection.entries(self.db, lemma)
        return DecisionList(lemma, [entry for entry in entries if entry.template.id not in hidden])

    def _senses(self, phrase: str) -> Sequence[Sense]:
        return self.dictionary.lookup(phrase) if self.dictionary else ()

    def default_translation(self, lemma: str) -> str:
        return next(iter(self.translations(lemma)), "")

    def _translations(self, lemma: str) -> list[str]:
        """A lemma's translations, the usual one first."""
        rows = (
            *self._anchored(WRITTEN, lemma),
            *self._anchored(TAUGHT, lemma),
            *self.word_rows(lemma)[:_MOST_TRANSLATIONS],
        )
        plain = [each.template for each in rows if each.template.selects_word and not each.template.context]
        texts = ["".join(item for item in each.targets[0].output if isinstance(item, str)) for each in plain]
        return texts + [sense.text for sense in self.senses(lemma)]

    def _derived(self, origin: Origin) -> StoredTemplate | None:
        """The template at an origin: the stored one if there is one, else one that bears the origin's name."""
        example = examples.get(self.db, origin.example)
        template = example and Cutter(example, self.target).at(origin)
        if not template:
            return None
        sides = templates.sides(template)
        return templates.find(self.db, *sides, LEARNED) or StoredTemplate(origin.name, " -> ".join(sides), DERIVED, 1)
