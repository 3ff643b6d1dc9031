"""The base as the protocols see it. One thread does all its work, in the order of arrival."""

import asyncio
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

from starlette.exceptions import HTTPException

from .languages import is_language
from .served import Lesson, Served
from .settings import MOST_CHARACTERS, MOST_TEXTS, MOST_WAITING, Settings
from .weblate_placeholders import reveal

Result = TypeVar("Result")


class Answer(NamedTuple):
    text: str
    confidence: float
    alternatives: list[str]


class Engine:
    def __init__(self, base: Served, settings: Settings) -> None:
        self.settings = settings
        self.source, self.target = base.languages()
        self.locale = base._target_locale()
        self._base = base
        self._thread = ThreadPoolExecutor(1)
        self._waiting = 0

    def warm_up(self) -> None:
        """Load the parser, the index and any draft model, for which Weblate would not wait."""
        self._thread.submit(self._base._load_everything).result()

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)

    def serves(self, source: str, target: str) -> bool:
        return (source.lower() == "auto" or is_language(source, self.source)) and is_language(target, self.target)

    def require_direction(self, source: str, target: str) -> None:
        if not self.serves(source, target):
            asked = f"{source[:20]!a} to {target[:20]!a}"
            raise HTTPException(400, f"This base translates {self.source} to {self.target}, not {asked}.")

    async def translate(self, texts: Sequence[str], alternatives: int = 0) -> list[Answer]:
        _check_size(texts)

        def answers() -> list[Answer]:
            revealed = [reveal(text, self._base._sources_like) for text in texts]
            results = self._base.translate_many([each.text for each in revealed], nbest=alternatives + 1, traced=False)
            return [
                Answer(each.masked(result.translation), result.confidence, list(map(each.masked, result.alternatives)))
                for each, result in zip(revealed, results, strict=True)
            ]

        return await self._run(answers)

    async def teach(self, lessons: Sequence[Lesson]) -> None:
        """When this returns, the lessons are on the disk."""
        _check_size([text for lesson in lessons for text in (lesson.source, lesson.target)])
        await self._run(lambda: self._base._learn(lessons))

    async def _run(self, work: Callable[[], Result]) -> Result:
        if self._waiting >= MOST_WAITING:
            raise HTTPException(429, f"{MOST_WAITING} requests are waiting. Try again soon.", {"Retry-After": "1"})
        self._waiting += 1
        try:
            return await asyncio.wrap_future(self._thread.submit(work))
        finally:
            self._waiting -= 1


def _check_size(texts: Sequence[str]) -> None:
    if len(texts) > MOST_TEXTS:
        raise HTTPException(400, f"A request may have {MOST_TEXTS} texts at most. Send fewer at a time.")
    if sum(map(len, texts)) > MOST_CHARACTERS:
        raise HTTPException(400, f"A request may have {MOST_CHARACTERS:,} characters at most. Send less at a time.")
