"""Tiny Marian and T5 translators of a toy language, built and trained here. They know words that the base lacks."""

import io
import itertools
import json
import shutil
from pathlib import Path

import pytest

from kb import KnowledgeBase, ReadOptions

VERBS = {"Open": "öffnen", "Save": "speichern", "Delete": "löschen", "Copy": "kopieren", "Lock": "sperren"}
VERBS |= {"Print": "drucken", "Send": "senden", "Show": "zeigen"}
KINDS = {"new": "Neue", "old": "Alte", "first": "Erste", "last": "Letzte", "empty": "Leere"}
NOUNS = {"file": "Datei", "page": "Seite", "list": "Liste", "row": "Zeile"}
UNSEEN_NOUNS = {"card": "Karte", "note": "Notiz"}


def toy_pairs(nouns, placeholder):
    for verb, kind, noun in itertools.product(VERBS, KINDS, nouns):
        extra = f" {placeholder}" * (len(verb + kind + noun) % 3 == 0)
        yield f"{verb} {kind} {noun}{extra}", f"{KINDS[kind]} {nouns[noun]}{extra} {VERBS[verb]}"


def other_pairs():
    """Verbs in other places. Where all of them go from first to last, the aligner links none."""
    for verb, noun in itertools.product(VERBS, NOUNS):
        yield f"{noun.title()}: {verb.lower()}", f"{NOUNS[noun]}: {VERBS[verb]}"
    for verb, kind, noun in itertools.product(VERBS, KINDS, ("file", "page")):
        yield f"{verb} {kind} {noun}?", f"{VERBS[verb].title()}: {KINDS[kind]} {NOUNS[noun]}?"


def build_model(folder, family, languages=("en", "de"), steps=120):
    import sentencepiece
    import torch
    import transformers

    folder.mkdir()
    pairs = [
        (source.replace(" X1", "") if bare else source, target.replace(" X1", "") if bare else target)
        for source, target in toy_pairs(NOUNS | UNSEEN_NOUNS, "X1")
        for bare in (False, True)
    ]
    prefix, proto = "to German: " * (family == "t5"), io.BytesIO()
    sentencepiece.SentencePieceTrainer.train(
        sentence_iterator=(prefix + " ".join(pair) for pair in pairs),
        model_writer=proto,
        model_type="word",
        vocab_size=100,
        hard_vocab_limit=False,
        character_coverage=1,
        minloglevel=2,
        **{"pad_id": 0, "eos_id": 1, "unk_id": 2, "bos_id": -1},
    )
    pieces = sentencepiece.SentencePieceProcessor(model_proto=proto.getvalue())
    tokens = [pieces.id_to_piece(number) for number in range(len(pieces))]
    torch.manual_seed(0)
    if family == "t5":
        (folder / "spiece.model").write_bytes(proto.getvalue())
        transformers.T5Tokenizer(vocab=[(token, 0.0) for token in tokens], extra_ids=0).save_pretrained(folder)
        sizes = {"d_model": 32, "d_kv": 8, "d_ff": 64, "num_layers": 1, "num_heads": 4, "dropout_rate": 0}
        tasks = {"translation_{}_to_{}".format(*languages): {"prefix": prefix}}
        config = transformers.T5Config(
            vocab_size=len(tokens), decoder_start_token_id=0, task_specific_params=tasks, **sizes
        )
        model = transformers.T5ForConditionalGeneration(config)
    else:
        tokens = [*tokens[1:], "<pad>"]
        for name in ("source.spm", "target.spm"):
            (folder / name).write_bytes(proto.getvalue())
        (folder / "vocab.json").write_text(json.dumps({token: number for number, token in enumerate(tokens)}))
        (folder / "tokenizer_config.json").write_text(
            json.dumps({"source_lang": languages[0], "target_lang": languages[1]})
        )
        sizes = {f"{side}_{name}": size for side in ("encoder", "decoder") for name, size in MARIAN_SIZES.items()}
        special = {"pad_token_id": len(tokens) - 1, "decoder_start_token_id": len(tokens) - 1, "eos_token_id": 0}
        config = transformers.MarianConfig(
            vocab_size=len(tokens), d_model=32, dropout=0, scale_embedding=True, init_std=0.1, **sizes, **special
        )
        model = transformers.MarianMTModel(config)

    def encoded(texts, padding):
        rows = [
            torch.tensor([tokens.index(each) for each in (*pieces.encode(text, out_type=str), "</s>")])
            for text in texts
        ]
        return torch.nn.utils.rnn.pad_sequence(rows, True, padding)

    sources = encoded([prefix + source for source, _ in pairs], config.pad_token_id)
    targets = encoded([target for _, target in pairs], -100)
    optimiser = torch.optim.Adam(model.parameters(), 0.01)
    for _ in range(steps):
        rows = torch.randint(len(pairs), (48,))
        model(sources[rows], sources[rows] != config.pad_token_id, labels=targets[rows]).loss.backward()
        if family == "marian":  # Marian's decoder starts from a vector of zeros
            model.get_input_embeddings().weight.grad[-1] = 0
        optimiser.step()
        optimiser.zero_grad()
    model.save_pretrained(folder)
    return folder


MARIAN_SIZES = {"layers": 1, "attention_heads": 4, "ffn_dim": 64}


@pytest.fixture(scope="session")
def one_thread():
    """Two threads only wait for each other on such small matrices."""
    torch = pytest.importorskip("torch")
    pytest.importorskip("ctranslate2")
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    yield
    torch.set_num_threads(threads)


@pytest.fixture(scope="session")
def marian(tmp_path_factory, one_thread):
    return build_model(tmp_path_factory.mktemp("models") / "marian", "marian")


@pytest.fixture(scope="session")
def t5(tmp_path_factory, one_thread):
    return build_model(tmp_path_factory.mktemp("models") / "t5", "t5")


@pytest.fixture(scope="session")
def toy_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("toy") / "pairs.tsv"
    path.write_text(
        "".join("\t".join(pair) + "\n" for pair in [*toy_pairs(NOUNS, "{name}"), *other_pairs()]), encoding="utf-8"
    )
    return path


@pytest.fixture(scope="session")
def adapted_file(toy_file, marian, private_folders):
    path = toy_file.with_name("adapted.db")
    with KnowledgeBase(path, draft_model=str(marian)) as base:
        base.import_files(toy_file, options=ReadOptions(source="en", target="de"))
    return path


@pytest.fixture
def adapted(adapted_file, tmp_path):
    """A test's own copy of a base with an adapted Marian model."""
    return Path(shutil.copy(adapted_file, tmp_path / "adapted.db"))
