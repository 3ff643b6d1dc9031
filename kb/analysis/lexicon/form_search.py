"""Finds a phrase in a text whatever its inflection, and inside compounds, but not in words that only look like it."""

import functools
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import regex

from ..lang import Language
from ..sentence import Span
from ..text.forms import UNSPACED
from .paradigms import change
from .word_forms import WordForms, word_forms

AS_IT_IS, MODIFIER, VERB = range(3)
"""How a phrase is used. A modifier may become an adjective, and a verb a participle, a noun or two words."""
FUNCTION_WORD = 3
"""A word of up to so many letters in a phrase is taken for a preposition or the like."""
_LETTER = rf"[[\p{{L}}\p{{N}}\p{{M}}]--[{UNSPACED}]]"
_TOKEN = regex.compile(rf"{_LETTER}+(?:[&_~\u00ad\u200c]{_LETTER}+)*|[^\s\-‐‑'’&_~]", regex.V1)
_INFIXED = regex.compile(r"\w{0,6}?(?:ge|zu)(\w{4,})")
"""A participle or an infinitive of German or Dutch, after any particle."""
_MARKS = str.maketrans("", "", "&_~\u00ad")
_SHORTEST_PART, _SHORTEST_STEM, _SURE_PART, _LONGEST_WORD = 3, 4, 7, 60
_LONGEST_ENDING, _LONGEST_SUFFIX, _LONGEST_PRONOUN = 3, 5, 4


class Token(NamedTuple):
    text: str
    """Without the mark of an accelerator."""
    start: int
    end: int


def tokens(text: str) -> list[Token]:
    """Words are parted at hyphens and apostrophes too."""
    return [Token(found[0].translate(_MARKS), *found.span()) for found in _TOKEN.finditer(text)]


class FormSearch:
    def __init__(self, language: Language, is_known: Callable[[str], bool]) -> None:
        """`is_known` says whether the user's own texts have a word, which the dictionary may lack."""
        self._language, self._is_known = language, functools.lru_cache(1 << 14)(is_known)

    @property
    def dictionary(self) -> WordForms:
        return word_forms(self._language.code)

    def places(self, phrase: str, text: str, use: int = AS_IT_IS, is_name: bool = False, enough: int = 0) -> list[Span]:
        """The characters of each place. With `enough` places as it is spelled, the dictionary is not read."""
        text = self._without_placeholders(text, phrase)
        if not self._language.spaced and regex.search(f"[{UNSPACED}]", phrase):
            return self._unspaced_places(phrase, text)
        wanted, words = [token.text for token in tokens(phrase)], tokens(text)
        if not wanted:
            return [found.span() for found in regex.finditer(regex.escape(phrase), text)]
        runs = [words[at : at + len(wanted)] for at in range(len(words) - len(wanted) + 1)]
        runs = [run for run in runs if all(map(_has_capitals, wanted, (w.text for w in run), [is_name] * len(run)))]
        spelled = [run for run in runs if [word.text.lower() for word in run] == [each.lower() for each in wanted]]
        if 0 < enough <= len(spelled) or not self._language.spaced:
            return [(run[0].start, run[-1].end) for run in spelled]
        if not is_name and len(wanted) == 1 and self.dictionary.is_infinitive(wanted[0]):
            use = VERB
        found = [place for run in runs if (place := self._place_in_run(wanted, run, use))]
        if not is_name and len(wanted) > 1:
            found += [place for word in words if (place := self._place_in_word("".join(wanted).capitalize(), word))]
        if use == VERB and not is_name:
            found += [place for place in self._apart(wanted, words) if all(place[0] != start for start, _ in found)]
        return sorted(found)

    def is_form(self, word: str, of: str) -> bool:
        if word.lower() == of.lower():
            return True
        dictionary = self.dictionary
        if self._lemmas(of, is_headword=True) & self._lemmas(word):
            return True
        if not dictionary.spelling(of) and word.lower() in map(str.lower, dictionary.forms(of)):
            return True
        lost, gained = change(of.lower(), word.lower())
        stem = unicodedata.normalize("NFD", of[: len(of) - len(lost)])  # a syllable of Hangul counts as its letters
        is_ending = len(lost) <= 1 and len(gained) <= _LONGEST_ENDING - len(lost) and gained.isalpha()
        if not is_ending or len(stem) < _SHORTEST_STEM or dictionary.spelling(word):
            return False
        # The dictionary lacks some forms, but where it has the language it shows what an ending is.
        return dictionary.is_empty or len(stem) >= _SURE_PART or (lost, gained) in dictionary.endings_like(of)

    def _lemmas(self, word: str, is_headword: bool = False) -> set[str]:
        """A capital may be the sentence's, or a glossary's way of writing. The headword Bild is no form of bilden."""
        dictionary = self.dictionary
        own, lower = dictionary.lemma(dictionary.spelling(word) or word), dictionary.lemma(word.lower())
        if word.isupper():
            own = dictionary.lemma(word.capitalize()) or own
        return {each for each in (own, lower if not is_headword or lower == word.lower() else None, word) if each}

    def _place_in_run(self, wanted: Sequence[str], run: Sequence[Token], use: int) -> Span | None:
        if len(wanted) == 1:
            word = run[0]
            is_derived = self._is_derived(word.text, wanted[0], use)
            return self._place_in_word(wanted[0], word) or ((word.start, word.end) if is_derived else None)
        for at, (each, word) in enumerate(zip(wanted, run, strict=True)):
            is_inner = 0 < at < len(run) - 1
            is_contracted = is_inner and max(len(each), len(word.text)) <= FUNCTION_WORD and each[0] == word.text[0]
            if not (is_contracted or self.is_form(word.text, each) or self._place_in_word(each, word)):
                return None
        return run[0].start, run[-1].end

    def _place_in_word(self, wanted: str, word: Token) -> Span | None:
        if self.is_form(word.text, wanted):
            return word.start, word.end
        if not (part := self._part_of_compound(wanted, word.text)):
            return None
        has_mark = word.end - word.start != len(word.text)
        return (word.start, word.end) if has_mark else (word.start + part[0], word.start + part[1])

    def _part_of_compound(self, wanted: str, word: str) -> Span | None:
        """Where a compound holds a word, with the letters that join it to the next."""
        lower, dictionary = word.lower(), self.dictionary
        if not _SHORTEST_PART <= len(wanted) < len(word) == len(lower) <= _LONGEST_WORD or not dictionary.joints:
            return None
        forms = {wanted.lower(), *map(str.lower, dictionary.forms(wanted))}
        joined = {*map(str.lower, dictionary.modifiers(wanted)), *(wanted.lower() + each for each in dictionary.joints)}
        unsure = None
        for form in sorted(forms | joined, key=lambda form: (-len(form), form)):
            if len(form) < _SHORTEST_PART or (start := lower.find(form)) < 0:
                continue
            before, after = lower[:start], lower[start + len(form) :]
            if not after and (form not in forms or not before):
                continue
            sides = ((before, self._is_modifier), (after, self._is_head))
            unknown = [side for side, is_known in sides if side and not is_known(side)]
            if not unknown:
                return start, start + len(form)
            # A long word is seldom in another by chance, so what stands beside it need not be known.
            if len(form) >= _SURE_PART and all(len(side) > _LONGEST_ENDING + 1 for side in unknown):
                unsure = start, start + len(form)
        return unsure

    def _is_word(self, text: str) -> bool:
        if len(text) > _SHORTEST_PART:
            return bool(self.dictionary.spelling(text)) or self._is_known(text)
        # The dictionary has a rare word for nearly any three letters.
        is_listed = len(text) == _SHORTEST_PART and self.dictionary.spelling(text)
        return bool(is_listed) and (self._is_known(text) or len(self.dictionary.forms(text)) > _SHORTEST_PART)

    def _is_head(self, text: str) -> bool:
        cuts = range(_SHORTEST_STEM, len(text) - _SHORTEST_STEM + 1)
        return self._is_word(text) or any(self._is_word(text[at:]) and self._is_joined(text[:at]) for at in cuts)

    def _is_modifier(self, text: str) -> bool:
        cuts = range(_SHORTEST_STEM, len(text) - _SHORTEST_STEM + 1)
        return self._is_joined(text) or any(self._is_joined(text[at:]) and self._is_joined(text[:at]) for at in cuts)

    def _is_joined(self, text: str) -> bool:
        """Whether this is one word as it begins a compound."""
        if any(text.endswith(joint) and self._is_word(text.removesuffix(joint)) for joint in self.dictionary.joints):
            return True
        return len(text) > _SHORTEST_STEM and any(self._is_word(text + vowel) for vowel in "aeiou")

    def _is_derived(self, word: str, wanted: str, use: int) -> bool:
        """Whether a word is the adjective of a noun, or the participle, the noun or the other aspect of a verb."""
        dictionary = self.dictionary
        lemma = dictionary.forms(word)[0] if dictionary.spelling(word) else word
        if use == AS_IT_IS and not self._is_verb(lemma):
            return False  # but a translator may say a noun with its verb
        if use == VERB and dictionary.joints and (infixed := _INFIXED.match(word.lower())):
            lemma = infixed[1] if infixed[1].startswith(wanted.lower()[:_SHORTEST_STEM]) else lemma
        lost, gained = change(wanted.lower(), lemma.lower())
        is_participle = use == VERB and len(lost) == 2 and len(gained) == 1
        is_short = len(wanted) - len(lost) < _SHORTEST_STEM and not is_participle
        if is_short or len(gained) > _LONGEST_SUFFIX + (lemma == word):
            return False
        # A verb that opens a label is often tagged as a modifier.
        if use == VERB or self._is_verb(lemma):
            return len(lost) <= _LONGEST_ENDING + (len(wanted) > _SURE_PART)
        # An adjective has more forms than its noun.
        has_more_forms = not dictionary.spelling(word) or len(dictionary.forms(word)) > len(dictionary.forms(wanted))
        return len(lost) <= 2 and not dictionary.joints and has_more_forms

    def _is_verb(self, lemma: str) -> bool:
        """In a language that builds compounds, only a verb's forms drop the end of their lemma."""
        others = [form for form in self.dictionary.forms(lemma) if not form.startswith(lemma)]
        return lemma.islower() and (
            self.dictionary.is_infinitive(lemma) or bool(self.dictionary.joints and others[_SURE_PART:])
        )

    def _apart(self, wanted: Sequence[str], words: Sequence[Token]) -> Iterator[Span]:
        """A verb whose words stand apart, whose particle comes after it, or whose pronoun is another."""
        if len(wanted) > 1 and len(wanted[0]) <= _LONGEST_PRONOUN:
            wanted = wanted[1:]
        for at, word in enumerate(words):
            others = [*words[:at], *words[at + 1 :]]
            if self.is_form(word.text, wanted[0]) and all(
                any(self.is_form(other.text, each) for other in others) for each in wanted[1:]
            ):
                yield word.start, word.end
            elif len(wanted) == 1:
                verb = wanted[0].lower()
                rests = {verb.removeprefix(other.text) for other in words[at + 1 :] if len(other.text) > 1} - {verb}
                if any(self.dictionary.lemma(rest) == rest and self.is_form(word.text, rest) for rest in rests):
                    yield word.start, word.end

    def _unspaced_places(self, phrase: str, text: str) -> list[Span]:
        """It must begin or end with a word of the text, and a single character must be one."""
        if not (found := [each.span() for each in regex.finditer(regex.escape(phrase), text)]):
            return []
        sentence = self._language.tokenize(text)
        ends = {at + len(word) for at, word in zip(sentence.starts, sentence.words, strict=True)}
        ends |= {at + len(lemma) for at, lemma in zip(sentence.starts, sentence.lemmas, strict=True) if lemma == phrase}
        return [(start, end) for start, end in found if (start in sentence.starts) + (end in ends) > (len(phrase) == 1)]

    def _without_placeholders(self, text: str, phrase: str) -> str:
        """`{folder}` does not hold the word folder."""
        for start, end, _ in self._language.placeholders(text):
            if text[start:end] not in phrase:
                text = text[:start] + "\0".ljust(end - start) + text[end:]
        return text


def _has_capitals(wanted: str, word: str, is_name: bool) -> bool:
    """A name keeps its capitals, and so does any word with one inside it, unless the text is in capitals."""
    if not (is_name or wanted[1:] != wanted[1:].lower()) or word.isupper():
        return True
    return wanted[: max(len(wanted) - 1, _SHORTEST_PART)] in word or (wanted.islower() and wanted == word.lower())
