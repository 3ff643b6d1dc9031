"""An adapted model in the user's cache, and the drafts that it makes."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..cores import thread_count
from ..errors import CalqueError
from ..user_cache import cache_folder
from .masking import mask, restore_characters, unmask, unwritable_contexts
from .memo import Memo
from .pieces import Pieces

MANIFEST = "adapted.json"
FINAL, INTERIM = "final", "interim"
BEAM = 4
_BATCH_PIECES = 512
_LONGEST_SOURCE = 250
"""A source of more pieces than this is not drafted. The model would take long, and make nothing of it."""
_KEY = re.compile("[0-9a-f]{32}")


class ScoredDraft(NamedTuple):
    text: str
    score: float
    """The model's log probability."""
    pieces: int


def model_folder(key: str) -> Path:
    return cache_folder() / "draft-models" / key


class Adapted:
    """The network is loaded only for a text that it has not drafted before."""

    def __init__(self, key: str, stage: str = FINAL) -> None:
        self.key = key
        self._folder, self._stage = model_folder(key), stage
        self._manifest = manifest = json.loads((self._folder / MANIFEST).read_bytes())
        self._pieces = Pieces(self._folder, manifest["family"], manifest["prefix"])
        self.held_out: list[tuple[str, str]] = [(source, target) for source, target in manifest["held_out"]]
        """The pairs that the `INTERIM` model has not seen."""
        self.is_as_it_comes = not (self.held_out or manifest.get("pairs"))
        self.memo = Memo(self._folder / "drafts.db")
        self._network: Any = None

    @classmethod
    def find(cls, key: str) -> "Adapted | None":
        """None unless the cache holds the whole of it."""
        try:
            return cls(key) if _KEY.fullmatch(key) and (model_folder(key) / FINAL / "model.bin").is_file() else None
        except (OSError, ValueError, KeyError, TypeError, RuntimeError):
            return None

    def drafts(self, sentences: Sequence[str]) -> list[list[ScoredDraft]]:
        """The model's best translations of each sentence, the best first."""
        masked = [mask(sentence) for sentence in sentences]
        texts = list(dict.fromkeys(text for text, _ in masked))
        known = self.memo.read(f"{self._stage} {BEAM}", texts)
        if new := dict(self._translate([text for text in texts if text not in known])):
            self.memo.write(f"{self._stage} {BEAM}", new)
            known |= new
        return [
            [ScoredDraft(self._written(draft, text, hidden), *rest) for draft, *rest in known.get(text, ())]
            for text, hidden in masked
        ]

    def load(self) -> Any:
        import ctranslate2

        try:
            self._network = self._network or ctranslate2.Translator(
                str(self._folder / self._stage), compute_type="auto", inter_threads=thread_count(), intra_threads=1
            )
        except (RuntimeError, ValueError) as error:
            raise CalqueError(f"Its cache is damaged ({error}). Delete {self._folder}, and relearn.") from None
        return self._network

    def _written(self, draft: str, source: str, hidden: Sequence[str]) -> str:
        own = unwritable_contexts([source], self._pieces.unwritable([source]))
        return unmask(restore_characters(draft, own, self._manifest["characters"]), hidden)

    def _translate(self, texts: Sequence[str]) -> Iterator[tuple[str, list[ScoredDraft]]]:
        running: list[tuple[str, Any]] = []
        for batch in _batches({text: self._pieces.of_source(text) for text in texts}):
            results = self.load().translate_batch(
                list(batch.values()),
                asynchronous=True,
                beam_size=BEAM,
                num_hypotheses=BEAM,
                return_scores=True,
                max_decoding_length=3 * max(map(len, batch.values())) + 8,
            )
            running += zip(batch, results, strict=True)
        for text, waiting in running:
            result = waiting.result()
            # CTranslate2 gives each score as a mean over the pieces.
            drafts = [
                ScoredDraft(self._pieces.text(pieces), round(score * len(pieces), 3), len(pieces))
                for pieces, score in zip(result.hypotheses, result.scores, strict=True)
                if pieces and math.isfinite(score)
            ]
            yield text, drafts


def _batches(sources: dict[str, list[str]]) -> Iterator[dict[str, list[str]]]:
    """Sources of like length together."""
    batch: dict[str, list[str]] = {}
    for text, pieces in sorted(sources.items(), key=lambda item: len(item[1])):
        if batch and (len(batch) + 1) * len(pieces) > _BATCH_PIECES:
            yield batch
            batch = {}
        if len(pieces) <= _LONGEST_SOURCE:
            batch[text] = pieces
    if batch:
        yield batch
