"""Text as the word pieces that a model reads and writes, the same for adapting and for drafting."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from .masking import UNKNOWN
from .pretrained import MARIAN, VOCABULARIES

END = "</s>"
_UNKNOWN_PIECE = "<unk>"


class Pieces:
    def __init__(self, folder: Path, family: str, prefix: str) -> None:
        from sentencepiece import SentencePieceProcessor

        self._source, self._target = (
            SentencePieceProcessor(model_proto=(folder / file).read_bytes()) for file in VOCABULARIES[family]
        )
        self._prefix = [prefix] if prefix and family == MARIAN else self._source.encode(prefix, out_type=str)

    def of_source(self, text: str) -> list[str]:
        return [*self._prefix, *self._source.encode(text, out_type=str), END]

    def of_target(self, text: str) -> list[str]:
        return [*self._target.encode(text, out_type=str), END]

    def text(self, pieces: Sequence[str]) -> str:
        return "".join(UNKNOWN if piece == _UNKNOWN_PIECE else piece for piece in pieces).replace("▁", " ").strip()

    def unwritable(self, texts: Iterable[str]) -> set[str]:
        """The characters of some texts for which the target's vocabulary has no piece."""
        return {each for each in set().union(*texts) if self._target.unk_id() in self._target.encode(each)}
