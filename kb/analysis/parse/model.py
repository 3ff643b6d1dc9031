"""Fitting a small spaCy tagger and dependency parser to annotated sentences."""

import functools
import random
import time
from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...progress import Progress
from ..text.forms import parser_words
from ..treebank.conllu import Annotated
from ..treebank.tags import VERBS

if TYPE_CHECKING:
    from spacy.language import Language as Pipeline
    from spacy.tokens import Doc
    from spacy.training import Example

_WIDTH = 96
_BATCH_WORDS = 600
_LEARNING_RATE = 0.002
_WARM_UP = 0.02
_DROPOUT = 0.15
_SHORT = 14
_PROGRESS_STEPS = 100
# The only subtypes that phrase trees need; each label less makes the parser faster.
_SUBTYPES = {"nmod:poss", "compound:prt", "acl:relcl"}
_ENCODER = {
    "@architectures": "spacy.Tok2Vec.v2",
    "embed": {
        "@architectures": "spacy.MultiHashEmbed.v2",
        "width": _WIDTH,
        "attrs": ["NORM", "PREFIX", "SUFFIX", "SHAPE"],
        "rows": [8000, 300, 2000, 500],
        "include_static_vectors": False,
    },
    "encode": {
        "@architectures": "spacy.MaxoutWindowEncoder.v2",
        "width": _WIDTH,
        "depth": 4,
        "window_size": 1,
        "maxout_pieces": 2,
    },
}
_LISTENER = {"@architectures": "spacy.Tok2VecListener.v1", "width": _WIDTH, "upstream": "*"}
_TAGGER = {"@architectures": "spacy.Tagger.v2", "tok2vec": _LISTENER}
_PARSER = {
    "@architectures": "spacy.TransitionBasedParser.v2",
    "state_type": "parser",
    "extra_state_tokens": False,
    "hidden_width": 96,
    "maxout_pieces": 2,
    "use_upper": True,
    "tok2vec": _LISTENER,
}


def fit(sentences: Sequence[Annotated], minutes: float, epochs: int, progress: Progress) -> "Pipeline":
    """Train for `epochs` passes or `minutes` of processor time, whichever ends first."""
    from spacy.util import fix_random_seed
    from thinc.api import Adam

    fix_random_seed(0)
    chance = random.Random(0)
    pipeline = _blank(fewest_uses=min(30, 1 + len(sentences) // 400))
    # A treebank of prose has few of the short statements, questions and commands that people translate.
    everyday = [each for each in sentences if len(each.words) <= _SHORT and VERBS.intersection(each.tags)]
    lessons = [*sentences, *everyday]
    examples = [_example(pipeline, sentence) for sentence in lessons]
    pipeline.initialize(lambda: examples)
    use_fast_arithmetic(pipeline)
    optimizer = Adam(_LEARNING_RATE, L2=0.01, grad_clip=1.0)

    progress.stage("Training the parser", _PROGRESS_STEPS)
    started, seen, done = time.process_time(), 0, 0.0
    while done < 1:
        varied = [
            _example(pipeline, _carelessly_typed(sentence, chance)) if chance.random() < 0.12 else example
            for sentence, example in zip(lessons, examples, strict=True)
        ]
        for batch in _batches(varied, chance):
            optimizer.learn_rate = _LEARNING_RATE * min(0.1 + done / _WARM_UP, 1 - done)
            with one_thread():
                pipeline.update(batch, drop=_DROPOUT, sgd=optimizer)
            seen += len(batch)
            before = done
            done = min(1, max(seen / len(lessons) / epochs, (time.process_time() - started) / 60 / minutes))
            progress.advance(int(done * _PROGRESS_STEPS) - int(before * _PROGRESS_STEPS))
            if done == 1:
                break
    return pipeline


def save(pipeline: "Pipeline", folder: Path, meta: dict[str, Any]) -> None:
    """Write the weights without the treebank's words, which only slow loading down."""
    lean = _blank()
    for name, component in lean.pipeline:
        component.from_bytes(pipeline.get_pipe(name).to_bytes(exclude=["vocab"]), exclude=["vocab"])  # type: ignore[attr-defined]
    for labels in pipeline.pipe_labels.values():
        for label in labels:
            lean.vocab.strings.add(label)
    lean.meta.update(meta)
    lean.to_disk(folder)


def one_sentence(pipeline: "Pipeline", words: list[str]) -> "Doc":
    """A document that the parser may not split."""
    from spacy.tokens import Doc

    return Doc(pipeline.vocab, words, sent_starts=[position == 0 for position in range(len(words))])


def use_fast_arithmetic(pipeline: "Pipeline") -> None:
    """Multiply matrices with NumPy, which is several times faster than spaCy's own library."""
    from thinc.api import Model, NumpyOps

    operations = NumpyOps(use_blis=False)
    for _, component in pipeline.pipeline:
        model = getattr(component, "model", None)
        if isinstance(model, Model):
            for layer in model.walk():
                layer.ops = operations


def one_thread() -> AbstractContextManager[object]:
    """Keeps NumPy to one thread. The matrices are small, and on a busy machine more are far slower."""
    return _thread_pools().limit(limits=1, user_api="blas")


@functools.cache
def _thread_pools() -> Any:
    import numpy  # noqa: F401  (the controller only finds libraries that are loaded)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _blank(fewest_uses: int = 30) -> "Pipeline":
    """An untrained pipeline that will learn only the relations used at least so often."""
    import spacy

    pipeline = spacy.blank("xx")
    pipeline.add_pipe("tok2vec", config={"model": _ENCODER})
    pipeline.add_pipe("tagger", config={"model": _TAGGER, "label_smoothing": 0.05})
    pipeline.add_pipe("parser", config={"model": _PARSER, "min_action_freq": fewest_uses})
    return pipeline


def _example(pipeline: "Pipeline", sentence: Annotated) -> "Example":
    from spacy.tokens import Doc
    from spacy.training import Example

    words = parser_words(sentence.words)
    relations = [
        "ROOT" if head == position else relation if relation in _SUBTYPES else relation.partition(":")[0]
        for position, (head, relation) in enumerate(zip(sentence.heads, sentence.relations, strict=True))
    ]
    answer = Doc(pipeline.vocab, words, tags=sentence.tags, heads=sentence.heads, deps=relations)
    return Example(one_sentence(pipeline, words), answer)


def _carelessly_typed(sentence: Annotated, chance: random.Random) -> Annotated:
    """The sentence in lower case or without its final stop."""
    last = len(sentence.words) - 1
    if chance.random() < 0.3 and sentence.tags[last] == "." and last not in sentence.heads:
        return Annotated(sentence.text, *(column[:last] for column in sentence[1:]))  # type: ignore[arg-type]
    return sentence._replace(words=[word.lower() for word in sentence.words])


def _batches(examples: Sequence["Example"], chance: random.Random) -> list[list["Example"]]:
    """Batches of roughly equal sentences, because a batch takes as many steps as its longest one."""
    batches: list[list[Example]] = []
    words = _BATCH_WORDS
    for example in sorted(examples, key=lambda each: len(each) * chance.uniform(1, 1.7)):
        if words >= _BATCH_WORDS:
            batches.append([])
            words = 0
        batches[-1].append(example)
        words += len(example)
    chance.shuffle(batches)
    return batches
