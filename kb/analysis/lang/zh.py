"""Chinese, in either script. Forms are always simplified, so both scripts match the same templates."""

import functools
from collections.abc import Callable, Sequence

from .base import Language, Lexeme

SIMPLIFIED = "zh"
TRADITIONAL = "zh-Hant"
WIDE_MARKS = dict(zip(".,;:?!", "。，；：？！", strict=True))


class Cantonese(Language):
    wide_marks = WIDE_MARKS


class Chinese(Language):
    verb_particles = frozenset("了着过")
    wide_marks = WIDE_MARKS
    bleu_tokenizer = "zh"

    def normalize(self, word: str) -> str:
        form = super().normalize(word)
        return form if form.isascii() else _simplify(form)

    def in_own_script(self, text: str) -> str:
        return _converter("s2tw")(text) if self.code == TRADITIONAL else text

    def _segment(self, run: str) -> Sequence[Lexeme]:
        import rjieba

        simplified = _simplify(run)
        lexemes = []
        start = 0
        # Without its guesses at new words, jieba cuts the same characters the same way more often.
        for word in rjieba.cut(simplified if len(simplified) == len(run) else run, False):
            lexemes.append(self._lexeme(run[start : start + len(word)]))
            start += len(word)
        return lexemes


def _simplify(text: str) -> str:
    return _converter("t2s")(text) if text.isalpha() else text


@functools.cache
def _converter(direction: str) -> Callable[[str], str]:
    import opencc

    return opencc.OpenCC(direction).convert
