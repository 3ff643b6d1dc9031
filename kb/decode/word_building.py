"""Words that no template gives: a compound's part alone, and a new compound."""

import itertools
import math
from collections.abc import Iterator, Sequence

from ..analysis.lexicon.compounds import LONGEST_WORD
from ..analysis.sentence import Sentence, Span
from ..grammar import features as f
from ..grammar.index.morphology.models import MorphologyModels
from ..grammar.index.morphology.word_stock import WordPiece
from .options import Option

LONGEST_COMPOUND = 3
_CHOICES = 2
_GUESSED_JOINT = 0.4
"""The share of its weight that a word keeps as a modifier, if it was never seen as one."""
_UNKNOWN = 0.3
"""The share of a piece that is the source's own word."""


class WordBuilder:
    def __init__(self, sentence: Sentence, seen: Sequence[int], models: MorphologyModels) -> None:
        """`seen` is how often the examples hold each word's lemma."""
        self._sentence, self._seen, self._models = sentence, seen, models
        self._stock = models.stock

    def options(self) -> Iterator[tuple[Span, list[Option]]]:
        sentence = self._sentence
        for start in range(len(sentence)):
            if not self._is_word(start):
                continue
            yield (start, start + 1), list(self._parts_alone(start))
            for end in range(start + 2, min(start + LONGEST_COMPOUND, len(sentence)) + 1):
                if not (self._is_word(end - 1) and self._is_noun(end - 1)):
                    break
                yield (start, end), list(self._compounds(start, end))

    def _is_word(self, position: int) -> bool:
        """Building costs the square of a word's length, and no language has longer ones."""
        word = self._sentence.words[position]
        return not self._sentence.is_placeholder(position) and word[0].isalpha() and len(word) <= LONGEST_WORD

    def _is_new(self, lemma: str) -> bool:
        return lemma not in self._stock.words and lemma not in self._stock.modifiers

    def _is_noun(self, position: int) -> bool:
        return self._sentence.tags[position][:2] in ("NN", "")

    def _parts_alone(self, position: int) -> Iterator[Option]:
        for text, share, found_in in self._stock.words.get(self._sentence.lemmas[position], ()):
            if text != found_in:
                yield Option([text], {f.PART_ALONE: 1, f.PIECE_SHARE: math.log(share)}, f"a part of {found_in}")

    def _pieces(self, word: str, lemma: str) -> list[WordPiece]:
        """The usual translations of a word, or else itself."""
        own = word[0].upper() + word[1:] if self._models.capitalises_nouns else word
        return self._stock.words.get(lemma, [])[:_CHOICES] or [WordPiece(own, _UNKNOWN, "")]

    def _modifiers(self, position: int) -> list[WordPiece]:
        word, lemma = self._sentence.words[position], self._sentence.lemmas[position]
        found = list(self._stock.modifiers.get(lemma, []))
        for text, share, found_in in self._pieces(word, lemma)[: self._is_noun(position)]:
            joined = self._stock.modifier(text) if found_in else text + "-"
            is_usable = self._models.morphology.splitter.is_compounding or text == word
            is_usable &= text[0].isupper() or not self._models.capitalises_nouns
            if is_usable and all(joined.rstrip("-") != each.text.rstrip("-") for each in found):
                found.append(WordPiece(joined, share * _GUESSED_JOINT, found_in))
        return sorted(found, key=lambda piece: -piece.share)[:_CHOICES]

    def _compounds(self, start: int, end: int) -> Iterator[Option]:
        sentence, stock = self._sentence, self._stock
        if any(self._seen[at] and self._is_new(sentence.lemmas[at]) for at in range(start, end)):
            return  # a pair that was added since the stock was taken knows the word better than a copy would
        heads = self._pieces(sentence.words[end - 1], sentence.lemmas[end - 1])
        if not self._models.morphology.splitter.is_compounding:
            heads = [head for head in heads if head.text.lower() in stock.hyphenated]
        elif self._models.capitalises_nouns:
            heads = [head for head in heads if head.text[0].isupper()]
        modifiers = [self._modifiers(at)[: _CHOICES if end - start == 2 else 1] for at in range(start, end - 1)]
        for pieces in itertools.product(*modifiers, heads):
            text = pieces[-1].text
            for piece in pieces[-2::-1]:
                text = stock.compound(piece.text, text, is_foreign=not pieces[-1].found_in)
            if self._models.capitalises_nouns and pieces[0].text[-1] != "-":
                text = text[0].upper() + text[1:]
            values = {
                f.COMPOUND: end - start - 1,
                f.PIECE_SHARE: sum(math.log(piece.share) for piece in pieces),
                f.COMPOUND_NAME: sum(not piece.found_in for piece in pieces),
            }
            yield Option([text], values, "a compound of " + " + ".join(piece.text.rstrip("-") for piece in pieces))
