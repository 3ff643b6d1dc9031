"""simplemma's dictionary of a language, read both ways: the lemma of a form, and the forms of a lemma.

Loading it takes seconds and over 100 MB, so it is kept in the user's cache as sorted lines and searched in place.
"""

import functools
import mmap
from collections import Counter
from collections.abc import Iterator
from importlib.metadata import version
from itertools import islice

from ...user_cache import cache_folder, try_writing
from .paradigms import Lemmas, change

_END = b"\xff\n"
"""The last line, which shows that a file is whole."""
_FORMS, _RHYME = "\x01", "\x02"
"""These begin the line of a lemma's forms, and of a lemma spelled backwards. The other lines have a form's lemma."""
_REMEMBERED = 1 << 15
_ANALOGUES, _MOST_COMPOUNDS = 24, 2000
_SAMPLES, _LONG_WORD, _SURE_PART = 600, 10, 5
_LONGEST, _FORMS_OF_A_VERB = 60, 7
_COMPOUNDING = 0.2
"""A language builds compounds if this share of its long lemmas are made of two other words."""
_USUAL_JOINT = 0.06


@functools.cache
def word_forms(code: str) -> "WordForms":
    path = cache_folder() / f"forms-{code.partition('-')[0]}-{version('simplemma')}.txt"
    try:
        with open(path, "rb") as stream:
            mapped = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
        if mapped[-len(_END) :] == _END:
            return WordForms(mapped)
        mapped.close()
    except (OSError, ValueError):
        pass
    lines = _lines(code)
    try_writing(path, lambda stream: stream.write(lines))
    return WordForms(lines)


def _lines(code: str) -> bytes:
    lines: list[str] = []
    forms: dict[str, list[str]] = {}
    for form, lemma in Lemmas(code).by_form.items():
        lines.append(f"{form}\t{lemma}\n")
        forms.setdefault(lemma, []).append(form)
    lines += (f"{_FORMS}{lemma}\t{'|'.join(each)}\n" for lemma, each in forms.items())
    lines += (f"{_RHYME}{lemma[::-1]}\t\n" for lemma, each in forms.items() if len(each) > 1)
    return "".join(sorted(lines)).encode("utf-8", "replace") + _END


class WordForms:
    """It is empty for a language that simplemma lacks. Get one from `word_forms`."""

    def __init__(self, lines: bytes | mmap.mmap) -> None:
        self._lines = lines
        self.is_empty = len(lines) == len(_END)
        self.lemma = functools.lru_cache(_REMEMBERED)(self._lemma)
        self.forms = functools.lru_cache(_REMEMBERED)(self._forms)
        self.is_infinitive = functools.lru_cache(_REMEMBERED)(self._is_infinitive)
        self.modifiers = functools.lru_cache(1 << 10)(self._modifiers)
        self.endings_like = functools.lru_cache(1 << 10)(self._endings_like)

    def _lemma(self, form: str) -> str | None:
        """The lemma of a form that is spelled just so."""
        return next((lemma for _, lemma in self.beginning(form + "\t")), None)

    def spelling(self, word: str) -> str | None:
        """A word with the capitals that the dictionary gives it, if it has the word."""
        return next((each for each in (word, word.lower(), word.capitalize()) if self.lemma(each)), None)

    def _forms(self, word: str) -> tuple[str, ...]:
        """A word's lemma, then its other forms. An unknown word inflects like its last part, or like its rhymes."""
        if known := self.spelling(word):
            lemma = self.lemma(known) or known
            listed = (form for _, forms in self.beginning(f"{_FORMS}{lemma}\t") for form in forms.split("|"))
            return tuple(dict.fromkeys([lemma, *(form for form in listed if form[:1].isupper() == lemma[0].isupper())]))
        for at in range(_SURE_PART - 2, len(word) - _SURE_PART + 1) if self.joints and len(word) < _LONGEST else ():
            if self.lemma(head := word[at:].capitalize() if word[0].isupper() else word[at:]):
                return tuple(word[:at] + form.lower() for form in self.forms(head))
        changes = self.endings_like(word)
        usual = (each for each, share in changes.items() if share > 0.5)
        return tuple(dict.fromkeys([word, *(word.removesuffix(lost) + gained for lost, gained in usual)]))

    def _endings_like(self, word: str) -> dict[tuple[str, str], float]:
        """What the other lemmas that end most like a word lose and gain in their forms, and the share that do."""
        for size in range(min(len(word) - 1, _LONG_WORD), 0, -1):
            rhymes = (key[:0:-1] for key, _ in self.beginning(_RHYME + word[::-1][:size]))
            rhymes = (each for each in islice(rhymes, 50 * _ANALOGUES) if each != word)
            alike = list(islice((each for each in rhymes if each[0].isupper() <= word[0].isupper()), _ANALOGUES))
            # One rhyme is enough only if it is a word in its own right, as the head of a compound is.
            if len(alike) >= (1 if size >= _SURE_PART else _ANALOGUES // 4):
                changes = Counter(change(lemma, form) for lemma in alike for form in self.forms(lemma))
                return {each: count / len(alike) for each, count in changes.items() if word.endswith(each[0])}
        return {}

    def _is_infinitive(self, word: str) -> bool:
        """Whether a word is a lemma with many forms, many of which lack its ending."""
        forms = self.forms(word.lower()) if self.lemma(word.lower()) == word.lower() else ()
        changes = [change(forms[0], form) for form in forms]
        # A noun may lose a vowel and keep the letter after it: список, списка.
        others = sum(len(lost) > 1 and gained[:1] != lost[-1] for lost, gained in changes)
        return len(forms) > _FORMS_OF_A_VERB and 3 * others > len(forms)

    def participles(self, verb: str) -> list[str]:
        """The forms of the lemmas that add a little to a verb's stem, as a participle is often a lemma of its own."""
        found = islice(self.beginning(verb[:-2]), _MOST_COMPOUNDS) if len(verb) >= _SURE_PART - 1 else ()
        return [
            form
            for form, lemma in found
            if lemma != verb and len(lemma) <= len(verb) + 2 and not self.is_infinitive(lemma)
        ]

    def _modifiers(self, word: str) -> list[str]:
        """The ways in which a word begins the dictionary's compounds, the commonest first: Sprach, Sprachen."""
        ways = {*self.forms(word), *(word + joint for joint in self.joints)}
        ways |= {word[:-cut] for cut in (1, 2) if len(word) - cut >= _SURE_PART - 1}
        counts = {way: sum(map(self._compounds_of, {way.capitalize(), way.lower()})) for way in ways}
        usual = (way for way in ways if counts[way] > 1 + max(counts.values()) / 8)
        return sorted(usual, key=lambda way: (-counts[way], way))

    def _compounds_of(self, start: str) -> int:
        rests = (form[len(start) :] for form, lemma in islice(self.beginning(start), _MOST_COMPOUNDS) if form == lemma)
        return sum(len(rest) >= _SURE_PART and self.spelling(rest) is not None for rest in rests)

    def beginning(self, start: str) -> Iterator[tuple[str, str]]:
        """The forms that begin so, each with its lemma."""
        lines, key = self._lines, start.encode("utf-8", "replace")
        low, high = 0, len(lines) - len(_END)
        while low < high:
            at = lines.rfind(b"\n", 0, (low + high) // 2) + 1
            if lines[at : at + len(key)] < key:
                low = lines.find(b"\n", at) + 1
            else:
                high = at
        while lines[low : low + len(key)] == key:
            form, lemma, low = self._line(low)
            yield form, lemma

    def _line(self, at: int) -> tuple[str, str, int]:
        end = self._lines.find(b"\n", at)
        form, _, lemma = self._lines[at:end].decode("utf-8", "replace").partition("\t")
        return form, lemma, end + 1

    @functools.cached_property
    def joints(self) -> tuple[str, ...]:
        """What may stand between two words of a compound, as "" and "s" in German. Nothing where few words are such."""
        first = self._lines.find(b"\n", max(self._lines.rfind(b"\n" + _RHYME.encode()), 0) + 1) + 1
        places = range(first, len(self._lines) - len(_END), max(len(self._lines) - first, _SAMPLES) // _SAMPLES)
        sampled = {self._line(self._lines.rfind(b"\n", 0, at) + 1)[1] for at in places}
        words = [word for word in sampled if len(word) >= _LONG_WORD and word.isalpha()]
        found = Counter(min(self._joints_in(word), default=None) for word in words)
        compounds = len(words) - found.pop(None, 0)
        if compounds <= _COMPOUNDING * len(words):
            return ()
        return tuple(sorted(joint for joint in found if joint is not None and found[joint] > _USUAL_JOINT * compounds))

    def _joints_in(self, word: str) -> Iterator[str]:
        for at in range(_SURE_PART - 1, len(word) - _SURE_PART + 1):
            if self.spelling(word[at:]):
                yield from (word[end:at] for end in (at, at - 1) if end >= _SURE_PART and self.spelling(word[:end]))
