"""A language model's answers: asked for in batches, and kept in the user's cache from the moment that they arrive."""

import contextlib
import hashlib
import itertools
import json
import queue
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..progress import Progress
from ..user_cache import cache_folder
from . import protocol
from .endpoint import PATIENCE, Endpoint, Failure
from .language_model import LanguageModel
from .memo import Memo
from .protocol import Question

BATCH = 10
"""The fewest strings in a request. Few more are sent, since Ollama drops what overflows 4,096 tokens."""
_AT_ONCE = 4
_PAUSE = 60
"""Seconds for which an endpoint that has failed is left alone. A server or a review then tries it again."""
_MOST_HELD = 50_000
_ANSWER = "answer"


@dataclass
class DraftCost:
    """What drafting would send to an endpoint, if no draft had to be asked for twice."""

    strings: int = 0
    characters: int = 0
    """Of the whole requests: the strings, their examples and the instructions."""
    requests: int = 0
    cached: int = 0
    """How many more strings the cache answers."""


def batches(questions: Sequence[Question]) -> list[Sequence[Question]]:
    """Of even sizes, so that none is under `BATCH` unless all the questions are."""
    count = max(len(questions) // BATCH, 1)
    ends = [len(questions) * number // count for number in range(count + 1)]
    return [questions[start:end] for start, end in itertools.pairwise(ends) if start < end]


class Answers:
    """An answer is known by all that was sent for it, so a string is asked again only when the base says more of it."""

    def __init__(self, model: LanguageModel, source: str, target: str) -> None:
        self.model = model
        self._heading = {"source_language": _named(source), "target_language": _named(target)}
        if model.instructions:
            self._heading["project_instructions"] = model.instructions
        self.memo = Memo(cache_folder() / "language-models" / f"{_digest([model.endpoint, model.name])}.db")
        self._held: dict[str, str] = {}
        """So that a cache that cannot be written loses nothing within a run."""
        self._endpoint: Endpoint | None = None
        self._writing = threading.Lock()
        self._doubt, self._at_once, self._paused_until = 0, 1, 0.0
        self.problem = ""
        """What the last request that failed ran into."""

    def key(self, question: Question) -> str:
        return _digest([self._heading, question])

    def known(self, questions: Sequence[Question]) -> list[str | None]:
        keys = [self.key(question) for question in questions]
        found = self.memo.read(_ANSWER, [key for key in keys if key not in self._held])
        return [self._held.get(key, found.get(key)) for key in keys]

    def count(self, questions: Sequence[Question], cost: DraftCost) -> None:
        for batch in batches(questions):
            cost.strings += len(batch)
            cost.requests += 1
            cost.characters += sum(len(message["content"]) for message in protocol.messages(self._heading, batch))

    @property
    def is_paused(self) -> bool:
        return time.monotonic() < self._paused_until

    def pause(self, problem: str) -> None:
        self.problem, self._doubt, self._paused_until = problem, 0, time.monotonic() + _PAUSE

    def ask(self, questions: Mapping[str, Question], progress: Progress) -> None:
        """Send some questions, and keep each answer under its key. It stops early if the endpoint keeps failing."""
        if len(self._held) > _MOST_HELD:
            self._held = {}
        with contextlib.suppress(OSError):
            self.memo.path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        try:
            self._endpoint = self._endpoint or Endpoint(self.model)
        except Failure as failure:
            return self.pause(str(failure))
        keys, waiting, running = iter(questions), batches(list(questions.values())), 0
        done: queue.SimpleQueue[tuple[int, Exception | None]] = queue.SimpleQueue()
        stop = threading.Event()
        try:
            while running or (waiting and not self.is_paused):
                while waiting and running < self._at_once and not self.is_paused:
                    batch = waiting.pop(0)
                    arguments = batch, list(itertools.islice(keys, len(batch))), done, stop
                    # Ctrl+C must not wait for a reply, which is why this is no pool.
                    threading.Thread(target=self._request, args=arguments, daemon=True).start()
                    running += 1
                try:
                    size, error = done.get(timeout=0.25)
                except queue.Empty:
                    progress.advance(0)  # which may cancel
                    continue
                running -= 1
                self._note(error)
                progress.advance(size)
        finally:
            stop.set()
            with self._writing:  # an answer that has arrived reaches the disk before the process ends
                pass

    def _request(
        self,
        batch: Sequence[Question],
        keys: Sequence[str],
        done: "queue.SimpleQueue[tuple[int, Exception | None]]",
        stop: threading.Event,
    ) -> None:
        assert self._endpoint
        began = time.monotonic()
        try:
            found = {keys[place]: text for place, text in self._endpoint.ask(self._heading, batch, stop).items()}
            with self._writing:
                self.memo.write(_ANSWER, found)
                self._held |= found
        except Exception as error:
            self._at_once = 1
            done.put((len(batch), error))
        else:
            # A server that answers one request at a time must still get through them all within the time-out.
            self._at_once = _AT_ONCE if 2 * _AT_ONCE * (time.monotonic() - began) < self.model.timeout else 1
            done.put((len(batch), None))

    def _note(self, error: Exception | None) -> None:
        if error is None:
            self._doubt = 0
        elif not isinstance(error, Failure):
            raise error
        elif not self.is_paused:
            self.problem, self._doubt = str(error), self._doubt + error.weight
            if self._doubt >= PATIENCE:
                self.pause(str(error))


def _digest(value: object) -> str:
    return hashlib.blake2b(json.dumps(value, sort_keys=True).encode(), digest_size=16).hexdigest()


def _named(tag: str) -> str:
    """Such as `Portuguese (pt-BR)`, since a small model may not know a bare tag."""
    from langcodes.registry_parser import parse_registry

    tag = tag.replace("_", "-")
    entries = (item for item in parse_registry() if item.get("Subtag") == tag.partition("-")[0])
    return next((f"{item['Description'][0]} ({tag})" for item in entries if item.get("Type") == "language"), tag)
