"""Trains a pretrained translator further on some pairs, in a way that can be stopped and taken up again."""

import copy
import random
import shutil
import time
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import torch
import transformers

from ..errors import InputError
from ..files import atomic_output
from .pieces import Pieces
from .pretrained import MARIAN, T5, Pretrained

BATCH_PIECES = 400
"""Target pieces in a batch, padding included."""
LONGEST = 200
"""A pair with more pieces than this on either side is left out."""
PEAK_RATES = {T5: 7e-4, MARIAN: 1e-4}
"""T5's weights are several times as large as Marian's, and so are its steps."""
WARM_UP = 0.05
RIVALS = 12
"""The softmax of a batch covers its own pieces, and this many of the likeliest at each position."""
SAVE_EVERY = 120
"""The seconds between two checkpoints."""
_IGNORED = -100
_HAS_BFLOAT16 = hasattr(torch.cpu, "get_capabilities") and bool(torch.cpu.get_capabilities().get("avx512_bf16"))
"""Where the processor multiplies in 16 bits, a step takes half the time. Emulated, it would take longer."""

Encoded = tuple[list[int], list[int]]


class Step(NamedTuple):
    batch: list[Encoded]
    rate: float
    """As a share of the peak."""


def schedule(epochs: Sequence[Sequence[Encoded]], peak: float) -> list[Step]:
    """Batches of like length in random order, at a rate that rises briefly and falls to nothing."""
    chance, batches = random.Random(0), []
    for pairs in epochs:
        of_epoch: list[list[Encoded]] = []
        for pair in sorted(pairs, key=lambda pair: (len(pair[1]), len(pair[0]) + 3 * chance.random())):
            if not of_epoch or (len(of_epoch[-1]) + 1) * len(pair[1]) > BATCH_PIECES:
                of_epoch.append([])
            of_epoch[-1].append(pair)
        chance.shuffle(of_epoch)
        batches += of_epoch
    count = len(batches)
    return [
        Step(batch, peak * min((number + 1) / (WARM_UP * count), 1 - number / count))
        for number, batch in enumerate(batches)
    ]


class Trainer:
    """A model with its optimiser, as far as a checkpoint had brought them."""

    def __init__(self, model: Pretrained, folder: Path, checkpoint: Path) -> None:
        transformers.logging.set_verbosity_error()
        transformers.logging.disable_progress_bar()
        self._model, self._checkpoint = model, checkpoint
        self._folder = folder
        self._network, self._tokenizer = _load(model, folder)
        self._pieces = Pieces(folder, model.family, model.prefix)
        # Embeddings stay, so that the pieces which the pairs lack keep their meaning. That also saves work.
        for module in self._network.modules():
            if isinstance(module, torch.nn.Embedding) and module.embedding_dim == self._network.config.d_model:
                module.requires_grad_(False)
        self._network.lm_head.requires_grad_(False)
        self._trained = {name: each for name, each in self._network.named_parameters() if each.requires_grad}
        self._optimiser = torch.optim.AdamW(self._trained.values(), betas=(0.9, 0.98), fused=True)
        self.done = self._resume()
        """How many steps have been taken."""
        self._saved = time.monotonic()

    def encode(self, pairs: Sequence[tuple[str, str]]) -> list[Encoded]:
        ids = self._tokenizer.convert_tokens_to_ids
        encoded = [(ids(self._pieces.of_source(one)), ids(self._pieces.of_target(other))) for one, other in pairs]
        return [pair for pair in encoded if max(map(len, pair)) <= LONGEST]

    def take(self, step: Step) -> None:
        torch.manual_seed(self.done)
        self._optimiser.param_groups[0]["lr"] = step.rate * PEAK_RATES[self._model.family]
        with torch.autocast("cpu", torch.bfloat16, enabled=_HAS_BFLOAT16):
            loss = self._loss(step.batch)
        loss.backward()
        torch.nn.utils.clip_grad_norm_(self._trained.values(), 1.0)
        self._optimiser.step()
        self._optimiser.zero_grad()
        self.done += 1
        if time.monotonic() - self._saved > SAVE_EVERY:
            self.save()

    def save(self) -> None:
        state = {"done": self.done, "weights": self._trained, "optimiser": self._optimiser.state_dict()}
        with atomic_output(self._checkpoint) as stream:
            torch.save(state, stream)
        self._saved = time.monotonic()

    def export(self, folder: Path) -> None:
        """Write the model as it stands for CTranslate2, in 8 bits. The folder is whole or absent."""
        from ctranslate2.converters import TransformersConverter

        converter, unfinished = TransformersConverter(str(self._folder)), folder.with_suffix(".part")
        converter.load_model = lambda *_, **__: copy.deepcopy(self._network)  # it scales the weights in place
        converter.load_tokenizer = lambda *_, **__: self._tokenizer
        converter.convert(str(unfinished), quantization="int8", force=True)
        shutil.rmtree(folder, ignore_errors=True)
        unfinished.rename(folder)

    def _resume(self) -> int:
        try:
            state = torch.load(self._checkpoint, weights_only=True)
        except Exception:  # a checkpoint that is missing or damaged in any way only costs the time to start again
            return 0
        self._network.load_state_dict(state["weights"], strict=False)
        self._optimiser.load_state_dict(state["optimiser"])
        return state["done"]

    def _loss(self, batch: Sequence[Encoded]) -> torch.Tensor:
        network, config = self._network, self._network.config
        sources, labels = (
            torch.nn.utils.rnn.pad_sequence([torch.tensor(ids) for ids in side], True, _IGNORED)
            for side in zip(*batch, strict=True)
        )
        present = sources != _IGNORED
        encoded = network.get_encoder()(input_ids=sources.where(present, config.pad_token_id), attention_mask=present)
        states = network.get_decoder()(
            input_ids=network.prepare_decoder_input_ids_from_labels(labels),
            encoder_hidden_states=encoded.last_hidden_state,
            encoder_attention_mask=present,
            use_cache=False,
        ).last_hidden_state[labels != _IGNORED]
        if self._model.family == T5 and getattr(config, "scale_decoder_outputs", config.tie_word_embeddings):
            states = states * config.d_model**-0.5
        output = network.lm_head.weight
        bias = network.final_logits_bias[0] if self._model.family == MARIAN else torch.zeros(len(output))
        with torch.no_grad():
            rivals = torch.nn.functional.linear(states, output, bias).topk(min(RIVALS, len(output))).indices
        shortlist, places = torch.cat((labels[labels != _IGNORED], rivals.flatten())).unique(return_inverse=True)
        logits = torch.nn.functional.linear(states, output[shortlist], bias[shortlist])
        return torch.nn.functional.cross_entropy(logits, places[: len(states)])


def _load(model: Pretrained, folder: Path) -> tuple[Any, Any]:
    """The classes are named here and never by the model's files, so none of its own code runs."""
    network, tokenizer = (
        (transformers.T5ForConditionalGeneration, transformers.T5Tokenizer)
        if model.family == T5
        else (transformers.MarianMTModel, transformers.MarianTokenizer)
    )
    warnings.filterwarnings("ignore", "Recommended: pip install sacremoses")  # only its vocabulary is used
    try:
        return network.from_pretrained(folder, weights_only=True).float().train(), tokenizer.from_pretrained(folder)
    except Exception as error:  # safetensors, pickle and SentencePiece each raise their own
        reason = str(error).partition("\n")[0]
        raise InputError(f"Cannot load the draft model {model.name} ({reason}). Get a new copy of it.") from error
