"""Training a parser on a Universal Dependencies treebank. The shipped English one is made this way."""

import json
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...progress import SILENT, Progress
from ..lang import Language, language_for
from ..treebank.conllu import Annotated, read_treebank
from ..treebank.lemmas import learn_lemmas, write_lemmas
from . import model
from .chunker import train_chunker
from .pipeline import Pipeline, load_pipeline

_NAME = "calque_parser"
_FEWEST_SENTENCES = 10
_SET_ASIDE_EVERY = 20


class ParserScores(NamedTuple):
    """Percentages of words, punctuation included, with the right tag, head, and head with relation."""

    tags: float
    uas: float
    las: float
    sentences: int
    """How many were scored."""


def train_parser(
    treebank: Path,
    output: Path,
    *,
    language: str | None = None,
    dev: Path | None = None,
    minutes: float = 15,
    epochs: int = 30,
    progress: Progress = SILENT,
) -> ParserScores:
    """Train on a .conllu or .conllu.gz file, or a folder of them, and write a spaCy pipeline to `output`.

    Training ends after `epochs` passes or `minutes` of processor time. The scores are on `dev`, else on the
    folder's dev file, else on sentences set aside. The language defaults to the start of the file's name.
    """
    if minutes <= 0 or epochs < 1:
        raise InputError("Training needs some time. Give minutes and epochs above zero.")
    _refuse_other_content(output)
    training_files, dev_files = _files(treebank, language)
    spoken = language_for(language) if language else _language_of(training_files[0])
    sentences = [each for path in training_files for each in read_treebank(path, spoken.code)]
    held_out = [each for path in ([dev] if dev else dev_files) for each in read_treebank(path, spoken.code)]
    if len(sentences) < _FEWEST_SENTENCES:
        problem = f"has {len(sentences)} sentences. Give a treebank of at least {_FEWEST_SENTENCES}."
        raise InputError(problem, str(treebank))
    if not held_out:
        held_out = sentences[::_SET_ASIDE_EVERY]
        del sentences[::_SET_ASIDE_EVERY]

    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=output.parent) as scratch:
            draft = Path(scratch, "parser")
            description = f"Tagger and parser for {spoken.code}, trained on {training_files[0].name}"
            fitted = model.fit(sentences, minutes, epochs, progress)
            model.save(fitted, draft, {"name": _NAME, "description": description})
            write_lemmas(learn_lemmas(sentences), draft)
            train_chunker(sentences).save(draft)
            scores = score_parser(Pipeline(str(draft)), spoken, held_out)
            if output.exists():
                output.replace(Path(scratch, "replaced"))
            draft.replace(output)
    except OSError as error:
        raise InputError(f"cannot be written ({error.strerror}). Choose another folder.", str(output)) from error
    load_pipeline.cache_clear()
    return scores


def score_parser(pipeline: Pipeline, language: Language, sentences: Sequence[Annotated]) -> ParserScores:
    """Score a pipeline as Calque runs it, on the treebank's own words. Subtypes of relations do not count."""
    words = tags = heads = relations = 0
    parses = pipeline.annotate([language.from_words(sentence.words) for sentence in sentences])
    for right, found in zip(sentences, parses, strict=True):
        for at in range(len(right.words)):
            attached = right.heads[at] == found.heads[at]
            words += 1
            tags += right.tags[at] == found.tags[at]
            heads += attached
            relations += attached and _main_type(right.relations[at]) == _main_type(found.relations[at])
    return ParserScores(100 * tags / words, 100 * heads / words, 100 * relations / words, len(sentences))


def _main_type(relation: str) -> str:
    return relation.lower().partition(":")[0]


def _refuse_other_content(output: Path) -> None:
    """Only an empty folder or an earlier parser may be replaced."""
    try:
        if not output.exists() or not any(output.iterdir()):
            return
        replaceable = json.loads((output / "meta.json").read_bytes())["name"] == _NAME
    except (OSError, ValueError, KeyError, TypeError):
        replaceable = False
    if not replaceable:
        raise InputError("already holds something else. Choose a new folder.", str(output))


def _files(treebank: Path, language: str | None) -> tuple[list[Path], list[Path]]:
    """The files to train on and to score on. Those in a folder are told apart by name, as UD names them."""
    if not treebank.is_dir():
        return [treebank], []
    files = sorted(path for path in treebank.iterdir() if path.name.endswith((".conllu", ".conllu.gz")))
    if language:
        code = language_for(language).code.partition("-")[0]
        files = [path for path in files if _language_of(path).code in (code, "und")]
    dev = [path for path in files if "dev." in path.name]
    rest = [path for path in files if path not in dev and "test." not in path.name]
    training = [path for path in rest if "train" in path.name] or rest
    if not training:
        raise InputError("holds no .conllu file to train on. Name the file itself.", str(treebank))
    codes = sorted({_language_of(path).code for path in training})
    if len(codes) > 1:
        raise InputError(f"holds treebanks of {', '.join(codes)}. Name one file.", str(treebank))
    return training, [path for path in dev if _language_of(path).code == codes[0]]


def _language_of(path: Path) -> Language:
    """The language in a name such as pt_bosque-ud-train.conllu."""
    code, separator, _ = path.name.partition("_")
    return language_for(code if separator and len(code) in (2, 3) and code.isascii() and code.isalpha() else "und")
