"""Translating, explaining and scoring."""

import contextlib
import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..analysis.sentence import Sentence
from ..errors import InputError
from ..files import FilePath, display_name, read_lines
from ..formats.records import MAX_CHARACTERS, SURROGATE, ReadOptions
from ..grammar.derivation import Translation
from ..message import Message
from .base import Base

if TYPE_CHECKING:
    from ..draft.answers import DraftCost
    from ..formats.records import Pair
    from ..learn.metrics import Scores
    from ..translate.jobs import Request
    from ..translate.llm.asker import Asker
    from ..translate.llm.drafter import Drafter

_BATCH, _SHARED_BATCH = 512, 40
_ASKED_AT_ONCE = 10_000
"""A language model is asked for so many texts before any is translated, so that its batches are full."""
_TEXTS_A_WORKER = 150
"""With fewer, one more process is not worth starting."""

Text = str | Message | Sentence


def _check_text(text: str, file: str | None = None, line: int | None = None) -> None:
    if len(text) >= MAX_CHARACTERS:
        problem = f"A text of {MAX_CHARACTERS:,} characters or more is too long."
        raise InputError(f"{problem} Break it into lines.", file, line)
    if SURROGATE.search(text):
        raise InputError("A text is not valid Unicode. Check its encoding.", file, line)


def _text_of(text: Text) -> str:
    return text if isinstance(text, str) else text.text


def batches(texts: Iterator[Text], size: int) -> Iterator[list[Text]]:
    while batch := list(itertools.islice(texts, size)):
        for text in batch:
            _check_text(_text_of(text))
        yield batch


class Translating(Base):
    def translate(
        self,
        text: str,
        *,
        strategy: str = "ranked",
        nbest: int = 1,
        min_confidence: float = 0,
        context: str | None = None,
        plural: str | None = None,
        max_length: int | None = None,
    ) -> Translation:
        """Translate a sentence or a paragraph. The last three arguments are those of a `Message`."""
        message = Message(text, context, plural, max_length)
        return next(self.translate_many([message], strategy=strategy, nbest=nbest, min_confidence=min_confidence))

    def translate_many(
        self,
        texts: Iterable[str | Message],
        *,
        strategy: str = "ranked",
        nbest: int = 1,
        min_confidence: float = 0,
        parsed: bool = False,
        traced: bool = True,
        assessed: bool = True,
    ) -> Iterator[Translation]:
        """One translation for each text, much faster than one by one.

        With `parsed`, the texts are lines of Penn brackets or CoNLL-U, and there is one for each tree.
        Without `traced` it is faster still, and the results do not name the learned templates.
        Without `assessed` they may lack a confidence, unless `min_confidence` needs one.
        """
        inputs = read_trees(self, "\n".join(map(_text_of, texts))) if parsed else texts
        return translations(self, inputs, strategy, nbest, min_confidence, traced, assessed=assessed)

    def translate_file(
        self,
        file: FilePath,
        *,
        strategy: str = "ranked",
        nbest: int = 1,
        min_confidence: float = 0,
        parsed: bool = False,
        traced: bool = True,
        assessed: bool = True,
        encoding: str | None = None,
    ) -> Iterator[Translation]:
        """One translation for each line of a text file, or with `parsed` for each tree. `-` is stdin."""
        name, lines = display_name(file), read_lines(file, encoding, self._progress.notice)
        for number, line in enumerate(lines, 1):
            _check_text(line, name, number)
        texts = read_trees(self, "\n".join(lines), name) if parsed else lines
        return self._progress.track(
            "Translating",
            translations(self, texts, strategy, nbest, min_confidence, traced, assessed=assessed),
            len(texts),
        )

    def explain(
        self,
        text: str | Message,
        *,
        strategy: str = "ranked",
        parsed: bool = False,
        context: str | None = None,
        plural: str | None = None,
        max_length: int | None = None,
    ) -> Translation:
        """A translation whose every step has its text, its rivals and the examples behind it."""
        message = Message(text, context, plural, max_length) if isinstance(text, str) else text
        return explanation(self, message, strategy, parsed)

    def evaluate(self, file: FilePath, *, strategy: str = "ranked", options: ReadOptions | None = None) -> "Scores":
        """Translate the sources of a file of pairs, and score the result against its targets."""
        from ..learn.metrics import score

        pairs = self._pairs_in(file, options)
        results = translations(self, [pair.source for pair in pairs], strategy, assessed=False)
        texts = [each.translation for each in self._progress.track("Translating", results, len(pairs))]
        with self._reading():
            target = self._target
        return score(texts, [pair.target for pair in pairs], target)

    def draft_cost(self, texts: Iterable[str | Message]) -> "DraftCost":
        """How much translating these would send to the language model's endpoint. Nothing is sent."""
        return cost_of_drafting(self, texts)

    def evaluation_cost(self, file: FilePath, *, options: ReadOptions | None = None) -> "DraftCost":
        """How much `evaluate` would send to the language model's endpoint. Nothing is sent."""
        return self.draft_cost(pair.source for pair in self._pairs_in(file, options))

    def relearning_cost(self, *, dev: FilePath | None = None) -> "DraftCost":
        """How much `relearn` would send to the language model's endpoint, to measure it. Nothing is sent."""
        pairs = [(pair.source, pair.target) for pair in self._pairs_in(dev, None)] if dev else []
        with self._busy, self._reading() as db:
            return self._draft_models.trial(db, self._analyser(), pairs).cost()

    def warm_up(self) -> None:
        """Load the parser, the index and any local draft model ahead of the first text. Nothing is sent anywhere."""
        from ..translate.jobs import Request

        with self._translating() as translator:
            self._draft_models.asker(self._db)
            translator.warm_up(Request(alternatives=1, explained=True))

    @staticmethod
    def word_sense_score(grades: FilePath) -> float:
        """Chen's SWS, from a file with a line of a person's grades (A, B, C or -) for each sentence."""
        from ..learn.metrics import word_sense_score

        return word_sense_score(read_lines(grades), display_name(grades))

    def _pairs_in(self, file: FilePath, options: ReadOptions | None) -> list["Pair"]:
        from ..formats.corpus import read_corpus

        with self._reading():
            source, target = self._source, self._target
        corpus = read_corpus([file], replace(options or ReadOptions(), source=source.code, target=target.code))
        for notice in (*corpus.notices, *corpus.skipped):
            self._progress.notice(str(notice))
        return corpus.pairs


def translations(
    base: Base,
    texts: Iterable[Text],
    strategy: str,
    nbest: int = 1,
    min_confidence: float = 0,
    traced: bool = False,
    explained: bool = False,
    assessed: bool = True,
) -> Iterator[Translation]:
    from ..translate.jobs import RANKED, STRATEGIES, Request

    if strategy not in STRATEGIES:
        raise InputError(f"There is no strategy {strategy!r}. Choose {' or '.join(STRATEGIES)}.")
    if nbest < 1:
        raise InputError(f"nbest is {nbest}. Ask for 1 translation or more.")
    request = Request(strategy, nbest - 1, explained, traced, assessed=assessed or min_confidence > 0)
    with base._reading() as db:  # refuses a missing base even if there is no text
        waiting, asker = iter(texts), base._draft_models.asker(db) if strategy == RANKED else None
    for results in (
        _batches_drafted(base, waiting, request, asker) if asker else _batches_translated(base, waiting, request)
    ):
        for result in results:
            withheld = result.confidence < min_confidence
            yield replace(result, translation="", alternatives=(), withheld=True) if withheld else result


def explanation(base: Base, message: Message, strategy: str, parsed: bool) -> Translation:
    inputs: Sequence[Message | Sentence] = read_trees(base, message.text) if parsed else [message]
    if len(inputs) != 1:
        raise InputError(f"This holds {len(inputs)} trees. Explain one at a time.")
    return next(translations(base, inputs, strategy, traced=True, explained=True))


def cost_of_drafting(base: Base, texts: Iterable[str | Message]) -> "DraftCost":
    from ..draft.answers import DraftCost
    from ..translate.jobs import Request

    with base._reading() as db:
        asker, cost = base._draft_models.counter(db), DraftCost()
    for batch in batches(iter(texts), _ASKED_AT_ONCE):
        asker.count(lambda: _drafting(base, asker), batch, Request(), cost)
    return cost


def read_trees(base: Base, text: str, file: str | None = None) -> list[Sentence]:
    from ..analysis.parse.parsed import read_parsed

    with base._reading():
        return read_parsed(text, base._source, file)


@contextlib.contextmanager
def _drafting(base: Base, asker: "Asker") -> Iterator["Drafter"]:
    with base._translating() as translator:
        yield asker.drafter(translator)


def _batches_drafted(
    base: Base, texts: Iterator[Text], request: "Request", asker: "Asker"
) -> Iterator[list[Translation]]:
    for asked in batches(texts, _ASKED_AT_ONCE):
        verdicts = asker.ask(lambda: _drafting(base, asker), asked, request)
        for first in range(0, len(asked), _BATCH):
            with _drafting(base, asker) as drafter:
                part = slice(first, first + _BATCH)
                results = drafter.translate(asked[part], verdicts[part], request, asker.is_mixed)
            yield results


def _batches_translated(base: Base, texts: Iterator[Text], request: "Request") -> Iterator[list[Translation]]:
    def translated(batch: Sequence[Text]) -> list[Translation]:
        with base._translating() as translator:
            return translator.translate(batch, request)

    first = list(itertools.islice(texts, _TEXTS_A_WORKER * base._workers))
    helpers, texts = min(base._workers, len(first) // _TEXTS_A_WORKER) - 1, itertools.chain(first, texts)
    with base._reading() as db:
        # A draft model is too large to load twice, and uses every core itself.
        is_shared = helpers > 0 and not base._draft_models.suggester(db)
    if not is_shared:
        return map(translated, batches(texts, _BATCH))
    from .sharing import shared

    request = replace(request, threads=1)
    return shared(batches(texts, _SHARED_BATCH), translated, base, request, helpers)
