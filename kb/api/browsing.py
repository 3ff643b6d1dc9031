"""What only a person at a screen asks for: groups of templates, like pairs, and earlier queries."""

import json
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..store import examples, listing
from ..store.examples import StoredPair
from ..store.listing import TemplateGroup
from ..user_cache import cache_folder, try_writing
from .base import Base
from .queries import template_filter

_KINDS = {"tag": "structure", "word": "word"}
_MATCHED_SENTENCES = 8
_KEPT_QUERIES = 200


class FuzzyMatch(NamedTuple):
    """A stored pair, with how like a text its source is, from 0 to 1."""

    pair: StoredPair
    similarity: float


class Browsing(Base):
    def template_groups(
        self,
        by: str,
        text: str = "",
        *,
        tag: str | None = None,
        word: str | None = None,
        origin: str | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> list[TemplateGroup]:
        """What `templates` lists, counted by `tag` or by `word`, the most used first."""
        if by not in _KINDS:
            raise InputError(f"Templates cannot be grouped by {by!r}. Choose tag or word.")
        with self._reading() as db:
            wanted = template_filter(self, text, tag, word, origin)
            return listing.grouped(db, wanted, _KINDS[by], -1 if limit is None else limit, offset)

    def closest_examples(self, text: str, *, limit: int = 3) -> list[FuzzyMatch]:
        """The user's own pairs whose sources share most with a text, rare words counting for more."""
        from ..decode.chart import Chart
        from ..decode.sources import SOURCES
        from ..grammar.rules.decoder_input import apply_constraints
        from ..writing.sentences import segments

        with self._translating() as translator:
            parts = [part for _, part in segments(self._source.tokenize(text.strip()), self._source) if part.words]
            found: dict[int, float] = {}
            for sentence in translator.analyser.parse(parts[:_MATCHED_SENTENCES]):
                chart = Chart(apply_constraints(sentence, translator.rulebook), translator.index, SOURCES)
                chart.build(translator.weights)
                for row, similarity in zip(*(each.tolist() for each in chart.closest), strict=True):
                    if row >= 0 and not translator.index.examples["background"][row]:
                        example_id = int(translator.index.examples["id"][row])
                        found[example_id] = max(found.get(example_id, 0), min(similarity, 1.0))
            best = sorted(found, key=lambda example_id: -found[example_id])[:limit]
            return [FuzzyMatch(pair, round(found[each], 2)) for each in best if (pair := examples.pair(self._db, each))]

    def common_words(self) -> list[str]:
        """The source lemmas that the examples translate, the commonest first."""
        with self._reading() as db:
            return listing.linked_lemmas(db)

    @staticmethod
    def past_queries() -> list[str]:
        """The SQL that this user has had remembered, the newest first. It is kept beside no base."""
        try:
            return [each for each in json.loads(_queries_file().read_bytes()) if isinstance(each, str)]
        except (OSError, ValueError, TypeError):
            return []

    @classmethod
    def remember_query(cls, query: str) -> None:
        """Put a query at the head of `past_queries`."""
        kept = json.dumps(list(dict.fromkeys([query.strip(), *cls.past_queries()]))[:_KEPT_QUERIES], indent=1)
        try_writing(_queries_file(), lambda stream: stream.write(kept.encode()))


def _queries_file() -> Path:
    return cache_folder() / "queries.json"
