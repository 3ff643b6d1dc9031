"""Japanese, segmented by fugashi from the `ja` extra."""

import functools
import shlex
import threading
from collections.abc import Sequence
from typing import Any

from ...errors import CalqueError
from .base import Language, Lexeme
from .zh import WIDE_MARKS

_WRITTEN_BASE = 10  # the column of UniDic's features that holds the uninflected spelling
_ONE_AT_A_TIME = threading.Lock()  # a tagger's next call overwrites its last result


class Japanese(Language):
    wide_marks = WIDE_MARKS | {",": "、"}
    bleu_tokenizer = "char"

    def _segment(self, run: str) -> Sequence[Lexeme]:
        with _ONE_AT_A_TIME:
            words = [(word.surface, word.feature_raw.split(",")) for word in _tagger()(run)]
        lexemes = []
        for surface, features in words:
            word, form, _ = self._lexeme(surface)
            base = features[_WRITTEN_BASE] if len(features) > _WRITTEN_BASE else word
            lexemes.append((word, form, self._lexeme(base)[1]))
        return lexemes


@functools.cache
def _tagger() -> Any:
    try:
        import fugashi
        import unidic_lite
    except ImportError as error:
        raise CalqueError("Japanese needs a word segmenter. In Calque's folder, run: pip install '.[ja]'") from error
    folder = unidic_lite.DICDIR
    return fugashi.GenericTagger(shlex.join(["-d", folder, "-r", f"{folder}/mecabrc"]))
