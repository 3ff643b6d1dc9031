"""Gives a term that is put into a translation the form that fits, and makes the words round it agree."""

from collections.abc import Sequence
from itertools import takewhile

import numpy as np
from rapidfuzz.distance import Indel, Postfix

from ...analysis.example import PLACEHOLDER_SYMBOLS
from ...analysis.lang.base import is_elided
from ...analysis.lang.inflection import contractions
from ...analysis.lexicon.form_search import FUNCTION_WORD, VERB
from ...analysis.lexicon.paradigms import change
from ...analysis.sentence import Span
from .form_model import AFTER, AGREEING, BEFORE, NOUN, OTHER, VOWELS, FormModel, WordInContext
from .term_match import TermMatch

_OLD_CASE = 0.7
"""How much the ending of the word that a term replaces counts, beside the words round it."""
_SAME_ENDING = 2.0
"""The log odds of the form that differs from its lemma just as the replaced word did from its own."""
_WORSE, _LOYALTY = 1.0, 0.4
"""A translator's word changes if the new noun costs it so much, in log odds, and another form is this much better."""
_DRAFT_LOYALTY = 1.0
_PER_LETTER = 0.2
"""What each letter that a word loses or gains costs it, which keeps an adjective from becoming a comparative."""
_SHARED_LETTERS = 2


def fitted(words: Sequence[str], span: Span, term: TermMatch, old: Sequence[str] = (), category: str = "") -> list[str]:
    """The words of a translation, in which `span` is a term as the glossary spells it and was `old` before.

    Each gives one string, which may hold two words or none where a preposition and an article part or join.
    """
    language, dictionary = term.wording.language, term.wording.search.dictionary
    is_copy = term.term.target.lower() == term.sentence.excerpt(*term.span).lower()
    if (
        not language.spaced
        or dictionary.is_empty
        or (term.is_as_listed and len(term.sentence) == term.end - term.start)
    ):
        return list(words)
    table = contractions(language.code)
    symbols = {
        word: PLACEHOLDER_SYMBOLS[form]
        for word, form in zip(term.sentence.words, term.sentence.forms, strict=True)
        if form in PLACEHOLDER_SYMBOLS
    }
    parts = [
        (at, part)
        for at, word in enumerate(words)
        for part in ((word,) if span[0] <= at < span[1] else table.get(word.lower(), symbols.get(word, word).split()))
    ]
    owners = [at for at, _ in parts]
    start = owners.index(span[0])
    fitting = _Fitting(term, [part for _, part in parts], (start, start + span[1] - span[0]), old, category)
    fitting.fit(keeps_form=is_copy or term.is_kept)
    if fitting.words == [part for _, part in parts]:
        return list(words)
    return _contracted(words, owners, [part for _, part in parts], fitting.words, {v: k for k, v in table.items()})


def fitted_draft(units: Sequence[str], terms: Sequence[TermMatch], category: str) -> list[str]:
    """The same for a draft, which holds each of these terms as the glossary spells it."""
    words, done = list(units), set[int]()
    for term in sorted(terms, key=lambda term: (-len(term.term.target), term.start)):
        own = term.wording.language.split_units(term.term.target)
        starts = (at for at in range(len(words)) if words[at : at + len(own)] == own and at not in done)
        if (start := next(starts, None)) is not None:
            done.update(range(start, start + len(own)))
            words = fitted(words, (start, start + len(own)), term, (), category)
    return words


def _contracted(
    words: Sequence[str], owners: list[int], before: list[str], after: list[str], joined: dict[tuple[str, ...], str]
) -> list[str]:
    changed = {owners[at] for at in range(len(after)) if after[at] != before[at]}
    groups: list[list[str]] = [[] for _ in words]
    for at, word in enumerate(after):
        pair = (after[at - 1].lower(), word.lower()) if at else ()
        if owners[at] in changed and pair in joined:
            groups[owners[at - 1]][-1] = joined[pair]
            changed.add(owners[at - 1])
        else:
            groups[owners[at]].append(word)
    return [_cased(" ".join(groups[at]), word) if at in changed else word for at, word in enumerate(words)]


def _cased(form: str, like: str) -> str:
    """A form with the capitals of the word that it replaces."""
    if len(like) > 1 and like.isupper() and like.isalpha() and not form.startswith(like):
        return form.upper()
    shared = len(like) - len(change(like.lower(), form.lower())[0])
    return like[:shared] + form[shared:] if shared else form[:1].upper() + form[1:] if like[0].isupper() else form


class _Fitting:
    def __init__(self, term: TermMatch, words: list[str], span: Span, old: Sequence[str], category: str) -> None:
        self.term, self.words, self.span, self.old, self.category = term, words, span, old, category
        self.model: FormModel = term.wording.form_model
        self.head = span[0] + self._head(words[span[0] : span[1]])
        self.is_plural = self.model.is_plural(term.sentence, term.head)

    def fit(self, keeps_form: bool) -> None:
        model, words, head, (start, end) = self.model, self.words, self.head, self.span
        listed, kind = words[start:end], self._kind(words[head])
        if not keeps_form and kind == AGREEING and (noun := model.noun_of(words, head)) >= 0:
            self._agree_as_term(noun)
        elif not keeps_form:
            self._inflect_head(NOUN if kind == NOUN else OTHER)
        if kind == NOUN:
            self._agree_with_head(listed, keeps_form)
        if start:
            self._elide(start - 1)

    def _kind(self, word: str) -> int:
        tag, known = self.term.sentence.tags[self.term.head], self.model.kind(word)
        forms = self.model.dictionary.forms(word)
        if self.model.dictionary.is_infinitive(forms[0]):
            return AGREEING if tag.startswith("JJ") and word.lower() != forms[0] else OTHER
        if tag.startswith("NN"):
            return AGREEING if known == AGREEING and len(forms) > FUNCTION_WORD else NOUN
        return NOUN if known == NOUN else AGREEING if tag.startswith("JJ") else OTHER

    def _head(self, words: Sequence[str]) -> int:
        """Of the words before any preposition that are lemmas, a verb has the most forms and a noun the fewest."""
        paradigms = [self.model.dictionary.forms(word) for word in words]
        if self.term.use == VERB and self.model.kind(words[0]) != NOUN:
            return max(range(len(words)), key=lambda at: len(paradigms[at]))
        last = next((at for at in range(1, len(words)) if len(words[at]) < FUNCTION_WORD), len(words))
        ranks = [
            (paradigms[at][0].lower() != word.lower(), self.model.kind(word) not in (NOUN, None), at)
            for at, word in enumerate(words[:last])
        ]
        lemmas = [at for is_form, _, at in ranks if not is_form]
        if len(lemmas) > 1 and 2 * len(paradigms[lemmas[1]]) < len(paradigms[lemmas[0]]) > FUNCTION_WORD:
            return lemmas[1]
        return min(ranks)[2]

    def _place(self, words: Sequence[str], at: int, noun: int = -1) -> WordInContext:
        return WordInContext(words, at, self.term.sentence, self.term.head, self.is_plural, self.category, noun)

    def _inflect_head(self, kind: int) -> None:
        model, word = self.model, self.words[self.head]
        first, hyphen, last = word.rpartition("-")
        forms = model.forms(last, kind) if last.isalpha() else ()
        if len(forms) < 2:
            return
        old = self.old[self._head(self.old)].rpartition("-")[2] if self.old else ""
        if kind == OTHER and old and model.dictionary.is_infinitive(last):
            # Only one that ends as the replaced word does is sure to be a participle.
            theirs = model.dictionary.forms(old.lower())[0]
            alike = (form for form in model.dictionary.participles(forms[0]) if form[-1] == old[-1])
            if not model.dictionary.is_infinitive(theirs) or all(form[-2:] != old[-2:] for form in forms):
                forms = (*forms, *alike)
        is_lemma = last.lower() == forms[0].lower()
        if self.term.is_as_listed:
            # The glossary's own number holds, as for data → Daten, and so does its own form of a verb.
            self.is_plural = kind == NOUN and not is_lemma
            if kind != NOUN and not is_lemma:
                return
        # The words of the term before its head have yet to agree, so they are no evidence.
        words = [*self.words[: self.span[0]], *self.words[self.head :]]
        odds = model.odds(self._place(words, self.span[0]), kind, forms)
        if old.isalpha():
            odds += _OLD_CASE * model.odds_for(old, kind, forms, self.is_plural) + self._likeness(old, kind, forms)
        if self.term.is_as_listed and not is_lemma:
            odds[0] = -np.inf
        self.words[self.head] = first + hyphen + _cased(forms[int(odds.argmax())], last)

    def _likeness(self, old: str, kind: int, forms: Sequence[str]) -> np.ndarray:
        """How far each form ends as the replaced word did. Between nouns that says little unless they decline alike."""
        paradigm = self.model.dictionary.forms(old if kind == NOUN else old.lower())
        ending = change(paradigm[0].lower(), old.lower())
        endings = [change(forms[0].lower(), form.lower()) for form in forms]
        if kind == NOUN:
            is_alike = {change(paradigm[0].lower(), form.lower()) for form in paradigm} == set(endings)
            return _SAME_ENDING * is_alike * np.array([each == ending for each in endings])
        shared = np.array([min(Postfix.similarity(old, form), _SHARED_LETTERS) for form in forms])
        is_telling = any(ending) or self.model.dictionary.is_infinitive(old) or kind == AGREEING
        return _SAME_ENDING * (shared + np.array([is_telling and each == ending for each in endings]))

    def _agree_as_term(self, noun: int) -> None:
        word, source = self.words[self.head], self.term.sentence
        nouns = (at for at in range(self.term.end, len(source)) if source.tags[at].startswith("NN"))
        anchor = next(nouns, self.term.head)
        place = WordInContext(
            self.words, self.head, source, anchor, self.model.is_plural(source, anchor), self.category, noun
        )
        if forms := self.model.forms(word, AGREEING):
            odds = self.model.odds(place, AGREEING, forms) + _LOYALTY * np.array([form == word for form in forms])
            if self.old:
                odds += self._likeness(self.old[-1], AGREEING, forms)
            self.words[self.head] = _cased(forms[int(odds.argmax())], word)

    def _agree_with_head(self, listed: list[str], keeps_form: bool) -> None:
        words, head, (start, end) = self.words, self.head, self.span
        old_head = start + self._head(self.old) if self.old else -1
        was = [*words[:start], *self.old, *words[end:]]
        before = self._run(range(start - 1, max(start - 1 - BEFORE, -1), -1))
        for at in reversed(before):
            self._agree(at, self._place(was, at, old_head) if self.old else None)
        plain = self._place(listed, 0, head - start)._replace(is_plural=False)
        if not keeps_form and (words[head] != listed[head - start] or start):
            size = len(self.model.dictionary.forms(words[head]))
            # After a noun, its adjective is told from another noun by having more forms.
            after = takewhile(lambda at: len(self.model.dictionary.forms(words[at])) > size, range(head + 1, end))
            for at in (*range(start, head), *after):
                self._agree(at, plain._replace(at=at - start), is_listed=True)
        for at in range(end, min(end + AFTER, len(words))):
            kind, size = self.model.kind(words[at]), len(self.model.dictionary.forms(words[at]))
            is_agreeing = kind == AGREEING or (kind == OTHER and bool(self.old) and at == end)
            if is_agreeing and len(words[at]) > FUNCTION_WORD and self.model.noun_of(words, at) < at:
                if self.old or at == end:
                    self._agree(at, self._place(was, at - end + start + len(self.old), old_head) if self.old else None)
            elif kind == NOUN or size <= BEFORE + AFTER:
                break  # only a verb, such as "is", may stand between

    def _run(self, positions: range) -> list[int]:
        """The first of some words, as far as they are such as agree."""
        model, words = self.model, self.words
        return list(
            takewhile(
                lambda at: model.kind(words[at]) == AGREEING and len(model.forms(words[at], AGREEING)) > 1, positions
            )
        )

    def _agree(self, at: int, was: WordInContext | None, is_listed: bool = False) -> None:
        """`was` is the word's place where it was right, if there was one."""
        model, word = self.model, self.words[at]
        forms = [form for form in model.forms(word, AGREEING) if is_listed or self._is_usual(form, word)]
        if len(forms) < 2 or (word.lower() not in forms and not is_elided(word)):
            return
        odds = model.odds(self._place(self.words, at, self.head), AGREEING, forms)
        if not is_elided(word):
            own = forms.index(word.lower())
            gained = change(was.words[was.noun], self.words[self.head])[1] if was and is_listed else ""
            is_sure = model.has_learned(AGREEING) and np.sort(odds)[-1] - np.sort(odds)[-2] >= _WORSE
            if is_listed and not is_sure:
                # With little to go by, a word takes the ending that its noun gained, if it can.
                self.words[at] = word + gained if word.lower() + gained in forms else word
                return
            if was and model.odds(was, AGREEING, forms)[own] - odds[own] < _WORSE:
                return
            odds[own] += _LOYALTY if was else _DRAFT_LOYALTY
            odds -= _PER_LETTER * np.array([Indel.distance(form, word.lower()) for form in forms])
        elif self.words[at + 1][0].lower() in VOWELS:
            return
        self.words[at] = _cased(forms[int(odds.argmax())], word)
        if self.words[at] != word:
            self._elide(at)

    def _is_usual(self, form: str, word: str) -> bool:
        """The dictionary has old spellings of short words, so those must be in the examples."""
        return form == word.lower() or len(word) > FUNCTION_WORD + 1 or form in self.model.seen

    def _elide(self, at: int) -> None:
        """Have a short word lose its vowel, or get it back, as the next one calls for."""
        word, is_before_vowel = (
            self.words[at],
            self.words[at + 1][0].lower() in VOWELS if at + 1 < len(self.words) else False,
        )
        if is_elided(word) and not is_before_vowel:
            wholes = [word[:-1].lower() + vowel for vowel in VOWELS]
            if self.model.seen[whole := max(wholes, key=self.model.seen.__getitem__)]:
                self.words[at] = _cased(whole, word)
        elif is_before_vowel and word[-1] in VOWELS:
            short = self.model.elided(word[:-1].lower())
            if short and short.replace("’", "'") in self.model.dictionary.forms(word.lower()):
                self.words[at] = _cased(short, word)
