"""Hints for word links from a multilingual encoder, after Dou and Neubig (2021)."""

from collections.abc import Callable, Sequence
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np

from ..analysis.sentence import Sentence
from ..errors import CalqueError
from ..progress import SILENT, Progress

DEFAULT_MODEL = "google-bert/bert-base-multilingual-cased"
DEPTH = 2 / 3
"""How far up the encoder words are most alike across languages: layer 8 of 12."""
TEMPERATURE = 0.025
"""Cosines are divided by this before the softmax."""
BATCH = 32
LONGEST_INPUT = 510
"""Word pieces encoded at once, less the two markers; a longer sentence is encoded in parts."""


class Encoded(NamedTuple):
    """A vector for each piece of a sentence, and the word that the piece belongs to."""

    vectors: np.ndarray
    words: np.ndarray


Encoder = Callable[[Sequence[Sequence[str]]], list[Encoded]]


def neural_hints(
    pairs: Sequence[tuple[Sentence, Sentence]], model: str = DEFAULT_MODEL, progress: Progress = SILENT
) -> list[np.ndarray]:
    """The `hints` for `link_words`. `model` is a folder, or a name that is downloaded on first use."""
    encode = load_encoder(model)
    progress.stage("Encoding sentences", len(pairs))
    hints: dict[int, np.ndarray] = {}
    by_length = sorted(range(len(pairs)), key=lambda index: len(pairs[index][0]) + len(pairs[index][1]))
    for start in range(0, len(pairs), BATCH):
        batch = by_length[start : start + BATCH]
        sources, targets = (encode([pairs[index][side].words for index in batch]) for side in (0, 1))
        for index, source, target in zip(batch, sources, targets, strict=True):
            hints[index] = _similarity(source, target, (len(pairs[index][0]), len(pairs[index][1])))
        progress.advance(len(batch))
    return [hints[index] for index in range(len(pairs))]


def _similarity(source: Encoded, target: Encoded, shape: tuple[int, int]) -> np.ndarray:
    """For two words, how far their most alike pieces choose each other."""
    hint = np.zeros(shape)
    if len(source.words) and len(target.words):
        left, right = (side.vectors / np.linalg.norm(side.vectors, axis=1)[:, None] for side in (source, target))
        odds = np.exp((left @ right.T).astype(float) / TEMPERATURE)
        mutual = odds / np.sqrt(odds.sum(axis=1, keepdims=True) * odds.sum(axis=0, keepdims=True))
        np.maximum.at(hint, (source.words[:, None], target.words[None, :]), mutual)
    return hint.astype(np.float16)


def require_extra() -> None:
    if not (find_spec("torch") and find_spec("transformers")):
        raise CalqueError(
            "The neural aligner needs PyTorch and transformers, which come with the neural extra. "
            "In Calque's folder, run: pip install '.[neural]'"
        )


def load_encoder(model: str) -> Encoder:
    require_extra()
    import torch
    import transformers

    # The layers above DEPTH are never loaded, and transformers would list each of their weights.
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    try:
        config = transformers.AutoConfig.from_pretrained(model, trust_remote_code=False)
        config.num_hidden_layers = max(1, round(config.num_hidden_layers * DEPTH))
        tokenizer = transformers.AutoTokenizer.from_pretrained(model, trust_remote_code=False)
        network = transformers.AutoModel.from_pretrained(model, config=config, trust_remote_code=False).eval()
    except (OSError, ValueError) as error:
        raise CalqueError(
            f"Cannot load the encoder {model!r}. Check the network, or name a folder that holds the model. "
            f"({str(error).splitlines()[0]})"
        ) from error

    def encode(sentences: Sequence[Sequence[str]]) -> list[Encoded]:
        parts = tokenizer(
            [list(words) or [""] for words in sentences],
            is_split_into_words=True,
            padding=True,
            truncation=True,
            max_length=LONGEST_INPUT + 2,
            return_overflowing_tokens=True,
            return_tensors="pt",
        )
        owners = parts.pop("overflow_to_sample_mapping").tolist()
        with torch.inference_mode():
            states = network(**parts).last_hidden_state.float().numpy()
        pieces: list[list[tuple[int, int, int]]] = [[] for _ in sentences]
        for part, owner in enumerate(owners):
            pieces[owner] += [(part, k, word) for k, word in enumerate(parts.word_ids(part)) if word is not None]
        tables = (np.array(rows, np.int64).reshape(-1, 3) for rows in pieces)
        return [Encoded(states[table[:, 0], table[:, 1]], table[:, 2]) for table in tables]

    return encode
