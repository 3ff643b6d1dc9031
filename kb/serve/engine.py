"""The bases as the protocols see them. One thread does all their work, in the order of arrival."""

import asyncio
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

from starlette.exceptions import HTTPException

from ..errors import InputError
from ..formats.records import SURROGATE
from ..language_codes import same_language
from ..message import Message
from .languages import closeness, listed, names_language
from .served import Correction, Served
from .settings import MOST_CHARACTERS, MOST_TEXTS, MOST_WAITING, Settings
from .weblate_placeholders import reveal

Result = TypeVar("Result")


class Answer(NamedTuple):
    text: str
    confidence: float
    alternatives: list[str]


class ServedTarget(NamedTuple):
    """A base with its target: the `language`, the `locale` with any region, and the `code` that tools are told."""

    base: Served
    language: str
    locale: str
    code: str


class Engine:
    def __init__(self, bases: Sequence[Served], settings: Settings) -> None:
        self.settings = settings
        self.source = bases[0].languages()[0]
        self.targets = _targets(bases)
        self._thread = ThreadPoolExecutor(1)
        self._waiting = 0

    def warm_up(self) -> None:
        """Load the parser, the indexes and any draft model, for which Weblate would not wait."""
        for target in self.targets:
            self._thread.submit(target.base.warm_up).result()

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)

    @property
    def directions(self) -> str:
        names = (each.language if each.code == listed(each.language) else each.code for each in self.targets)
        return f"{self.source} to {', '.join(names)}"

    def find(self, source: str, target: str) -> ServedTarget | None:
        """Of several bases for a language, the one for the region that is asked for."""
        if source.lower() != "auto" and not names_language(source, self.source):
            return None
        fitting = (each for each in self.targets if names_language(target, each.language))
        return max(fitting, key=lambda each: closeness(target, each.locale), default=None)

    def require(self, source: str, target: str) -> ServedTarget:
        if not (found := self.find(source, target)):
            asked = f"{source[:20]!a} to {target[:20]!a}"
            raise HTTPException(400, f"This server translates {self.directions}, not {asked}.")
        return found

    async def translate(
        self, target: ServedTarget, texts: Sequence[str], alternatives: int = 0, context: str | None = None
    ) -> list[Answer]:
        _check(texts, [context])

        def answers() -> list[Answer]:
            revealed = [reveal(text, target.base._sources_like) for text in texts]
            messages = [Message(each.text, context) for each in revealed]
            results = target.base.translate_many(messages, nbest=alternatives + 1, traced=False)
            return [
                Answer(each.masked(result.translation), result.confidence, list(map(each.masked, result.alternatives)))
                for each, result in zip(revealed, results, strict=True)
            ]

        return await self._run(answers)

    async def teach(self, target: ServedTarget, corrections: Sequence[Correction]) -> None:
        """When this returns, the corrections are on the disk."""
        _check(
            [text for each in corrections for text in (each.source, each.target)],
            [each.context for each in corrections],
        )
        await self._run(lambda: target.base._learn(corrections))

    async def _run(self, work: Callable[[], Result]) -> Result:
        if self._waiting >= MOST_WAITING:
            raise HTTPException(429, f"{MOST_WAITING} requests are waiting. Try again soon.", {"Retry-After": "1"})
        self._waiting += 1
        try:
            return await asyncio.wrap_future(self._thread.submit(work))
        finally:
            self._waiting -= 1


def _targets(bases: Sequence[Served]) -> list[ServedTarget]:
    """A language is listed with its region only where another base has that language too."""
    sources, languages = zip(*(base.languages() for base in bases), strict=True)
    targets: dict[str, ServedTarget] = {}
    for base, source, language in zip(bases, sources, languages, strict=True):
        locale = base._target_locale()
        if not same_language(source, sources[0]):
            problem = f"{base.path} translates from {source}, and {bases[0].path} from {sources[0]}."
            raise InputError(f"{problem} Run a server for each source language.")
        if locale in targets:
            raise InputError(f"{targets[locale].base.path} and {base.path} are both for {locale}. Serve one of them.")
        targets[locale] = ServedTarget(
            base, language, locale, listed(locale if languages.count(language) > 1 else language)
        )
    return list(targets.values())


def _check(texts: Sequence[str], contexts: Sequence[str | None]) -> None:
    if len(texts) > MOST_TEXTS:
        raise HTTPException(400, f"A request may have {MOST_TEXTS} texts at most. Send fewer at a time.")
    texts = [*texts, *filter(None, set(contexts))]
    if sum(map(len, texts)) > MOST_CHARACTERS:
        raise HTTPException(400, f"A request may have {MOST_CHARACTERS:,} characters at most. Send less at a time.")
    if any(map(SURROGATE.search, texts)):
        raise HTTPException(400, "A text is not valid Unicode: it has half of a surrogate pair. Send whole characters.")
