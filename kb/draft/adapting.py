"""Adapts a pretrained translator to some pairs, and keeps the result in the user's cache.

The first stage leaves a slice of the pairs out, and its model is kept to draft that slice for tuning. A short second
stage then learns the slice too, so the model that users get has seen every pair.
"""

import hashlib
import json
import shutil
import time
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..analysis.lang import Language
from ..analysis.text.accelerators import without
from ..errors import CalqueError
from ..files import atomic_output
from ..progress import Progress
from .adapted import FINAL, INTERIM, MANIFEST, Adapted, model_folder
from .masking import mask_pair, unwritable_contexts
from .pieces import Pieces
from .pretrained import VOCABULARIES, Pretrained, weights_digest

if TYPE_CHECKING:
    from .fine_tuning import Step, Trainer

RECIPE = 1
"""Raise it when a change to adapting should replace the models in users' caches."""
MOST_HELD_OUT = 500
FEWEST_HELD_OUT = 30
MOST_EPOCHS = 3
PAIRS_SHOWN = 15_000
"""A large base gets fewer epochs, so that the first stage shows the model about this many pairs."""
SECOND_RATE = 0.5
_STEPS_TO_ESTIMATE = 8

Pair = tuple[str, str]


def adapt(model: Pretrained, pairs: Iterable[Pair], source: Language, target: Language, progress: Progress) -> Adapted:
    """The model adapted to these pairs: from the cache, or from where adapting last stopped."""
    from filelock import FileLock, Timeout

    distinct = sorted(set(pairs))
    progress.stage("Getting the draft model")
    original = model.download()
    identity = json.dumps([RECIPE, weights_digest(original), model.prefix, distinct])
    key = hashlib.sha256(identity.encode()).hexdigest()[:32]
    if found := Adapted.find(key):
        return found
    folder = model_folder(key)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / "lock", timeout=0):
            _build(model, original, folder, distinct, (source, target), progress)
    except Timeout:
        raise CalqueError("Another program is adapting this model to the same pairs. Wait for it to end.") from None
    except OSError as error:
        raise CalqueError(
            f"Cannot keep the adapted model in {folder} ({error.strerror}). Free some space, or set CALQUE_CACHE_DIR."
        ) from None
    return Adapted(key)


def held_out_sources(pairs: Sequence[Pair]) -> set[str]:
    """A sixth of the sources in lower case, chosen by their text alone; none if that is too few to tune on."""
    sources = sorted({source.lower() for source, _ in pairs}, key=lambda text: (_checksum(text), text))
    count = min(MOST_HELD_OUT, len(sources) // 6)
    return set(sources[:count]) if count >= FEWEST_HELD_OUT else set()


def _checksum(text: str) -> int:
    return zlib.crc32(text.encode("utf-8", "replace"))


def _build(
    model: Pretrained,
    original: Path,
    folder: Path,
    pairs: Sequence[Pair],
    languages: tuple[Language, Language],
    progress: Progress,
) -> None:
    from .fine_tuning import Trainer, schedule

    for leftover in folder.glob(".calque-*.tmp"):  # of a run that was killed while it saved
        leftover.unlink()
    checkpoint = folder / "checkpoint.pt"
    trainer = Trainer(model, original, checkpoint)
    lowered = held_out_sources(pairs)
    held_out = [pair for pair in pairs if pair[0].lower() in lowered]
    rest = trainer.encode(_masked((pair for pair in pairs if pair[0].lower() not in lowered), *languages))
    late = trainer.encode(_masked(held_out, *languages))
    first = schedule([rest] * max(1, min(MOST_EPOCHS, round(PAIRS_SHOWN / max(len(rest), 1)))), 1.0)
    # Some of the other pairs are mixed in, or the model would forget them.
    others = sorted(rest, key=lambda pair: _checksum(str(pair)))[: 3 * len(late)]
    second = schedule([late + others[::2], late + others[1::2]], SECOND_RATE)
    steps = first + second
    progress.stage("Adapting the draft model", len(steps))
    progress.advance(trainer.done)
    try:
        for name, end in ((INTERIM, len(first)), (FINAL, len(steps)))[not held_out :]:
            _train(trainer, steps, end, progress)
            if trainer.done == end:  # else an earlier run got past this stage
                trainer.export(folder / name)
    except BaseException:
        trainer.save()
        raise
    for file in VOCABULARIES[model.family]:
        shutil.copyfile(original / file, folder / file)
    targets = [target for _, target in pairs]
    manifest = {
        "family": model.family,
        "prefix": model.prefix,
        "pairs": len(pairs),
        "held_out": held_out,
        "characters": unwritable_contexts(targets, Pieces(folder, model.family, model.prefix).unwritable(targets)),
    }
    with atomic_output(folder / MANIFEST) as stream:
        stream.write(json.dumps(manifest).encode())
    checkpoint.unlink(missing_ok=True)


def _train(trainer: "Trainer", steps: Sequence["Step"], end: int, progress: Progress) -> None:
    """Take the steps up to `end`, and say early on how long all of them will take."""
    first, started = trainer.done, time.monotonic()
    for step in steps[first:end]:
        trainer.take(step)
        progress.advance()
        left = (time.monotonic() - started) / (trainer.done - first) * (len(steps) - trainer.done)
        if trainer.done - first == _STEPS_TO_ESTIMATE and left > 90:
            progress.notice(
                f"Adapting the draft model will take about {left / 60:.0f} more minutes. "
                "You can stop it, and the same command goes on from there."
            )


def sentence_pairs(pairs: Iterable[Pair], source: Language, target: Language) -> Iterator[Pair]:
    """The pairs as the model will meet them: without accelerators, and by sentence where the two sides agree."""
    for pair in pairs:
        texts, sides = [], []
        for text, language in zip(pair, (source, target), strict=True):
            texts.append(text := without(text, language.accelerator(text)))
            sides.append([text[start:end] for start, end in language.split_sentences(text)])
        parts = list(zip(*sides, strict=False))
        agree = len(sides[0]) == len(sides[1]) and all(mask_pair(*part) for part in parts)
        yield from parts if agree else [(texts[0], texts[1])]


def _masked(pairs: Iterable[Pair], source: Language, target: Language) -> list[Pair]:
    return [masked for pair in sentence_pairs(pairs, source, target) if (masked := mask_pair(*pair))]
