"""What Calque does for any language. The module of a language overrides what it knows better."""

import functools
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

import regex

from ..example import PLACEHOLDER_SYMBOLS, UNPAIRED
from ..sentence import FORMAT, OPEN, PLACEHOLDER_KINDS, Phrase, Sentence, Span
from ..text.accelerators import Accelerator, find_accelerator, unmarked
from ..text.boundaries import Token, sentence_ranges
from ..text.forms import HANGUL, INVISIBLE, UNSPACED, UNSPACED_LETTER, plain
from ..text.placeholders import Placeholder, find_placeholders, is_layout
from ..text.spacing import spaces_before

LETTER = rf"[[\p{{L}}\p{{N}}\p{{M}}_]--[{UNSPACED}]]"
_STEM = rf"{LETTER}++(?:[-‐‑－'’＇.&\u00ad\u200c\u200d\u2060]{LETTER}++)*+"
_WORD = rf"{_STEM}(?:(?<=[A-Za-z])(?:\+\+|#)(?!{LETTER}))?"
_OPTION = rf"(?<![\p{{L}}-])--?(?=[A-Za-z]){_STEM}"
_KEYS = r"[A-Z][a-z]{2,8}+(?:\+[A-Z0-9][A-Za-z0-9]{0,9}+){1,4}+"  # Ctrl+Shift+S
_VOWEL = "[aeiouyhœæàáâäèéêëìíîïòóôöùúûü]"
_ELIDED = (
    rf"(?=[A-Za-z]{{1,6}}+['’])(?:(?:[A-Za-z]|[a-z]{{2,6}}|[A-Z][a-z](?=['’])|[A-Z][a-z]{{2,5}}(?=['’]\p{{L}}{{5}}))"
    rf"['’](?=(?i:{_VOWEL}))|(?<!(?<!\S)['‘‚][^'’]{{0,80}})[A-Za-z][a-z]{{0,5}}(?<![aeio])['’](?!{LETTER}|[\s.,;:!?)]))"
)
"""A short word that has lost its vowel to the next: l’outil, dell'utente, d’%s. Git'e is a name with a suffix."""
_BEFORE_PARTICLE = rf"[A-Za-z][A-Za-z0-9]*+(?=[{HANGUL}])"
_SIGNS = r"\.{2,}|-{2,}>?|\*\*|::|[-=]>|[=!<>]=|>>+|<<+"
_FLAG = r"[\U0001f1e6-\U0001f1ff]{2}"
# What belongs to the character before it: accents, voicing marks, skin tones, emoji tags and joined emoji.
_ATTACHED = r"[\p{M}\uff9e\uff9f\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f]|\u200d\p{So}"
_CHARACTER = rf"{_FLAG}|[^\s\x1c-\x1f{INVISIBLE}](?:{_ATTACHED})*+"
_OLD_PLACEHOLDER = r"<[^<>]*>|%\(\w+\)\w|%[\d$.]*\w|\d[\d.,:]*(?<=\d)|\S"
_FORMULA = regex.compile(r"\w+(?:[+=*^\[]|:\w)")
_REMEMBERED_WORDS = 1 << 17
_NARROW = dict(zip("。、「」『』《》【】", ".,“”‘’“”[]", strict=True))

Lexeme = tuple[str, str, str]
"""A word as written, its form and its lemma."""


class Language:
    """Tokens, lemmas and typography. Get one from `language_for`."""

    abbreviations = "mr mrs ms dr prof sr sra st"
    """Words whose full stop ends no sentence."""
    own_tokens: tuple[str, ...] = ()
    """Patterns of tokens that the general rules would split."""
    articles: frozenset[str] = frozenset()
    definite_articles: frozenset[str] = frozenset()
    auxiliaries: frozenset[str] = frozenset()
    """Lemmas of verbs that say little by themselves."""
    negations: frozenset[str] = frozenset()
    """Lemmas of words that do nothing but negate."""
    verb_particles: frozenset[str] = frozenset()
    """Units that belong to the verb before them, where a verb and its object may be written as one word."""
    suffixes: tuple[tuple[str, tuple[str, ...]], ...] = (("s", ("",)),)
    """Each suffix that a dictionary's headword may lack, with the endings that it may have in its place."""
    numbered: frozenset[str] = frozenset()
    """Forms of words after which a number with a dot is a label, and no quantity."""
    splits_joined_words = True
    """Whether an elided word, and the hyphen of `%s-Datei`, are tokens by themselves."""
    opens_questions = False
    """Whether a question starts with ¿, for a base that has no example of one."""
    wide_marks: Mapping[str, str] = {}
    """What ASCII punctuation becomes after the language's own letters."""
    bleu_tokenizer = "13a"
    """sacreBLEU's name for the way to cut the language for scoring."""

    def __init__(self, code: str, spaced: bool = True, own_patterns: tuple[str, ...] = ()) -> None:
        """`own_patterns` match a user's placeholders."""
        self.own_patterns = own_patterns
        self.code = code
        self.spaced = spaced
        self._lexeme = functools.lru_cache(_REMEMBERED_WORDS)(self._new_lexeme)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.code!r})"

    def tokenize(self, text: str) -> Sentence:
        """Words with their forms and likeliest lemmas, but no tags."""
        starts: list[int] = []
        lexemes: list[Lexeme] = []
        accelerator = self.accelerator(text)
        for start, word, kind in self._tokens(text, self._word_pattern):
            if accelerator and start <= accelerator.start < start + len(word):
                starts.append(start)
                lexemes.append((word, *self._lexeme(word.replace(accelerator.mark, ""))[1:]))
            elif kind:
                starts.append(start)
                lexemes.append((word, kind, kind))
            elif self.spaced or not UNSPACED_LETTER.match(word):
                starts.append(start)
                lexemes.append(self._lexeme(word))
            else:
                # A segmenter would part a variation selector or a separate voicing mark from its letter.
                has_marks = not word.isalpha() or "ﾞ" in word or "ﾟ" in word
                for lexeme in self._letters(word) if has_marks else self._segment(word):
                    starts.append(start)
                    lexemes.append(lexeme)
                    start += len(lexeme[0])
        return _sentence(text, starts, lexemes)

    def from_words(self, words: Sequence[str]) -> Sentence:
        """A sentence of exactly these words. Its text has a space between each two."""
        text = " ".join(words)
        starts = list(accumulate((len(word) + 1 for word in words), initial=0))[:-1]
        kinds = {(start, end): kind for start, end, kind in self.placeholders(text)}
        lexemes = [
            (word, kind, kind) if (kind := kinds.get((start, start + len(word)))) else self._lexeme(word)
            for start, word in zip(starts, words, strict=True)
        ]
        return _sentence(text, starts, lexemes)

    def placeholders(self, text: str) -> list[Placeholder]:
        return find_placeholders(text, self.own_patterns)

    def accelerator(self, text: str) -> Accelerator | None:
        """The keyboard accelerator of a text that is an interface's label."""
        return find_accelerator(text, self._is_word, self.own_patterns)

    def normalize(self, word: str) -> str:
        """The form of a word that is no placeholder."""
        return plain(word).lower()

    def in_own_script(self, text: str) -> str:
        """Text in the language's usual script, converted to the one that its code asks for."""
        return text

    def lemmatize(self, form: str, tag: str) -> str:
        """The lemma of a form with this Penn tag; the likeliest one if the tag is empty."""
        return form if form in PLACEHOLDER_KINDS else self._lemma(form, tag)

    def relatives(self, lemma: str) -> list[str]:
        """Spellings under which a dictionary may list an unknown word."""
        found = [lemma.replace("-", " "), lemma.replace("-", "")]
        for suffix, endings in self.suffixes:
            if lemma.endswith(suffix) and len(lemma) > len(suffix) + 3:
                found += [lemma.removesuffix(suffix) + ending for ending in endings]
        return found

    def is_name(self, sentence: Sentence, position: int) -> bool:
        """Whether a word may well stay as it is: a name, an identifier, or no word at all."""
        word = sentence.words[position]
        if sentence.is_placeholder(position) or not word.replace("-", "").replace("'", "").isalpha():
            return word[0] not in "'’" or len(word) == 1
        if sentence.text.isupper() or word.islower() or not word.lower().islower():
            return False
        return (
            sentence.tags[position].startswith("NNP")
            or not word[1:].islower()
            or (position > 0 and not sentence.tags[position])
        )

    def is_common_word(self, sentence: Sentence, position: int) -> bool:
        """Whether a word is known to be no name, by its tag or as a compound of listed words."""
        tag, parts = sentence.tags[position], sentence.forms[position].split("-")
        is_listed = all(map(self._is_word, parts))
        return tag[:2] in ("VB", "JJ", "RB") or (is_listed and (len(parts) > 1 or not tag.startswith("NNP")))

    def is_in_full_name(self, sentence: Sentence, position: int) -> bool:
        """Whether a word stands by another with a capital, in a sentence that is no Title Like This."""
        words = sentence.words
        beside = words[max(position - 1, 1) : position] + words[position + 1 : position + 2]
        return any(word.istitle() for word in beside) and any(word.islower() for word in words)

    def own_mark(self, mark: str, after_ascii: bool = False) -> str:
        """Another language's punctuation mark, in the width that this one writes."""
        if not self.spaced:
            return mark if after_ascii else self.wide_marks.get(mark, mark)
        is_full_width = all("！" <= character <= "～" for character in mark)
        return unicodedata.normalize("NFKC", mark) if is_full_width else _NARROW.get(mark, mark)

    def units(self, sentence: Sentence) -> Sentence:
        """The pieces that translations are built of: characters, where words have no spaces."""
        if self.spaced:
            return sentence
        starts: list[int] = []
        lexemes: list[Lexeme] = []
        tags: list[str] = []
        firsts = [0]
        for position, word in enumerate(sentence.words):
            start, form = sentence.starts[position], sentence.forms[position]
            if len(word) == 1 or form in PLACEHOLDER_KINDS or not UNSPACED_LETTER.search(word):
                starts.append(start)
                lexemes.append((word, form, sentence.lemmas[position]))
            else:
                for piece in self._unit_pattern.finditer(word):
                    starts.append(start + piece.start())
                    lexemes.append(self._lexeme(piece[0]))
            tags += [sentence.tags[position]] * (len(starts) - firsts[-1])
            firsts.append(len(starts))
        phrases = tuple(
            Phrase(tag, firsts[start], firsts[end], firsts[head + 1] - 1) for tag, start, end, head in sentence.phrases
        )
        pieces = _sentence(sentence.text, starts, lexemes)
        return replace(pieces, tags=tuple(tags), phrases=phrases)

    def split_units(self, text: str) -> list[str]:
        """The words of `units(tokenize(text))`, found without a word segmenter."""
        return [word for _, word, _ in self._tokens(text, self._unit_pattern)]

    def cut(self, text: str) -> Sentence:
        """The same units as a sentence, in which only a placeholder's form and lemma are made plain."""
        tokens = self._tokens(text, self._unit_pattern)
        lexemes = [(word, kind or word.lower(), kind or word.lower()) for _, word, kind in tokens]
        return _sentence(text, [start for start, _, _ in tokens], lexemes)

    def stored_units(self, text: str, symbols: Sequence[str]) -> Sentence:
        """A stored target with one unit for each of its symbols, even if it was cut by other rules than today's."""
        units = self.units(self.tokenize(text))
        kinds = {symbol: kind for kind, symbol in PLACEHOLDER_SYMBOLS.items()} | {UNPAIRED: FORMAT}
        if len(units) == len(symbols) and all(
            symbol in kinds or symbol[1:] == word[1:] or len(symbol) == len(unmarked(word, "")) + (word[0] == "İ")
            for symbol, word in zip(symbols, units.words, strict=True)
        ):
            return units
        ends = {start: end for start, end, _ in self.placeholders(text)}
        starts: list[int] = []
        lexemes: list[Lexeme] = []
        position = 0
        for symbol in symbols:
            pattern = _OLD_PLACEHOLDER if symbol in kinds else "[&_~]?".join(map(regex.escape, symbol))
            found = regex.compile(pattern, regex.IGNORECASE).search(text, position)
            start, position = found.span() if found else (position, position)
            if symbol in kinds and symbol != UNPAIRED and start in ends and text[start] not in "%<":
                position = ends[start]
            starts.append(start)
            word = text[start:position] or symbol
            lexemes.append((word, kinds[symbol], kinds[symbol]) if symbol in kinds else self._lexeme(word))
        return _sentence(text, starts, lexemes)

    def spacing(self, units: Sequence[str]) -> list[bool]:
        """Whether a space goes before each unit."""
        return spaces_before(units, self.spaced, self._clings)

    def join(self, units: Sequence[str]) -> str:
        """Units written out as text."""
        spaces = self.spacing(units)
        return "".join(" " + unit if space else unit for unit, space in zip(units, spaces, strict=True))

    def capitalize(self, text: str) -> str:
        """The text as a sentence starts. Placeholders and names like iPhone or os.path stay as they are."""
        if not self.spaced:
            return text
        for start, word, kind in self._tokens(text, self._unit_pattern):
            if (
                kind != OPEN
                and not (kind and is_layout(word))
                and (kind or any(character.isalnum() for character in word))
            ):
                if kind or not word.islower() or "_" in word or "." in word[2:-1] or _FORMULA.match(text, start):
                    break
                return text[:start] + self.title(word) + text[start + len(word) :]
        return text

    def uncapitalize(self, word: str) -> str:
        """A sentence's first word, which is no name, as it is written further in."""
        return self.lower(word) if self.spaced and word[:1].isupper() and word[1:] == word[1:].lower() else word

    def lower(self, word: str) -> str:
        return word.lower()

    def title(self, word: str) -> str:
        """The word with a capital first letter."""
        return word[0].title() + word[1:]

    def upper(self, text: str) -> str:
        """The text in capitals, but for its placeholders."""
        pieces, position = [], 0
        for start, end, _ in self.placeholders(text):
            pieces += [self._upper(text[position:start]), text[start:end]]
            position = end
        return "".join([*pieces, self._upper(text[position:])])

    def split_sentences(self, text: str) -> list[Span]:
        """The character range of each sentence, without the white space around it."""
        return sentence_ranges(text, self._tokens(text, self._word_pattern))

    def _upper(self, words: str) -> str:
        return words.upper()

    def _lemma(self, form: str, tag: str) -> str:
        return form

    def _is_word(self, form: str) -> bool:
        """Whether the language is known to have this word."""
        return False

    def _segment(self, run: str) -> Sequence[Lexeme]:
        """The words of a run of letters in a script without spaces."""
        return self._letters(run)

    def _letters(self, run: str) -> Sequence[Lexeme]:
        return [self._lexeme(piece) for piece in self._unit_pattern.findall(run)]

    def _clings(self, before: str, unit: str) -> bool:
        """Whether these two words are written without a space."""
        return self.splits_joined_words and is_elided(before)

    def _new_lexeme(self, word: str) -> Lexeme:
        form = self.normalize(word)
        return word, form, self._lemma(form, "")

    def _tokens(self, text: str, pattern: "regex.Pattern[str]") -> list[Token]:
        """An accelerator's mark stays in its word, and one in brackets is left out."""
        found = self.accelerator(text)
        if not found:
            return self._split(text, pattern)
        size = found.end - found.start
        masked = text[: found.start] + ("x" if size == 1 else " " * size) + text[found.end :]
        return [(start, text[start : start + len(word)], kind) for start, word, kind in self._split(masked, pattern)]

    def _split(self, text: str, pattern: "regex.Pattern[str]") -> list[Token]:
        tokens: list[Token] = []
        position = 0
        for start, end, kind in self.placeholders(text):
            tokens += [(position + word.start(), word[0], "") for word in pattern.finditer(text[position:start])]
            tokens.append((start, text[start:end], kind))
            position = end
        tokens += [(position + word.start(), word[0], "") for word in pattern.finditer(text[position:])]
        if self.spaced and self.splits_joined_words and "-" in text:
            return [part for token in tokens for part in _without_joining_hyphen(token, text)]
        return tokens

    @functools.cached_property
    def _unit_pattern(self) -> "regex.Pattern[str]":
        shortened = rf"(?i:{'|'.join(self.abbreviations.split())})\.|(?:[A-Za-z]\.){{2,6}}+"
        abbreviation = rf"(?=[A-Za-z]{{1,6}}+\.)(?:{shortened})(?!{LETTER}|\.\.)"
        joined = [_ELIDED, _BEFORE_PARTICLE] if self.spaced and self.splits_joined_words else []
        patterns = [*self.own_tokens, *joined, abbreviation, _KEYS, _WORD, _OPTION, _SIGNS, _CHARACTER]
        return regex.compile("|".join(patterns), regex.V1)

    @functools.cached_property
    def _word_pattern(self) -> "regex.Pattern[str]":
        if self.spaced:
            return self._unit_pattern
        return regex.compile(rf"(?:[{UNSPACED}](?:{_ATTACHED})*+)++|{self._unit_pattern.pattern}", regex.V1)


def is_elided(unit: str) -> bool:
    return unit[-1] in "'’" and unit[:-1].isalpha()


def _without_joining_hyphen(token: Token, text: str) -> list[Token]:
    start, word, kind = token
    if kind or word[0] != "-" or not word[1:2].isalpha() or not start or text[start - 1] in " \n\t\u00a0([/„«":
        return [token]
    return [(start, "-", ""), (start + 1, word[1:], "")]


def _sentence(text: str, starts: Sequence[int], lexemes: Sequence[Lexeme]) -> Sentence:
    words, forms, lemmas = zip(*lexemes, strict=True) if lexemes else ((), (), ())
    return Sentence(text, words, tuple(starts), forms, lemmas, ("",) * len(words))
