"""Looking at templates, conflicts and examples."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..errors import InputError
from ..files import FilePath
from ..formats.language_tags import DEFAULT_SOURCE, DEFAULT_TARGET
from ..formats.records import Skipped
from ..grammar.derivation import Evidence
from ..store import conflicts, examples, lexicon, listing, templates
from ..store.conflicts import Offer
from ..store.examples import StoredPair
from ..store.templates import LEARNED, REFINED, StoredTemplate
from ..templates.origins import ORIGINS
from ..templates.printing import format_languages, format_line
from .base import Base

TemplateId = int | str
_SHOWN_CONDITIONS = 3


class TemplateDetail(NamedTuple):
    """`description` is the template in plain words, a sentence at a time."""

    template: StoredTemplate
    description: list[str]
    rivals: list[StoredTemplate]
    refinements: list[StoredTemplate]
    examples: list[Evidence]


class Conflict(NamedTuple):
    """`importance` is how many more sentences the best of its `offers` mends than it breaks, or else its `strays`:
    the pairs that go against a word's otherwise settled translation, with nothing in their context to explain it.

    Its `errors` are measured on the `held_out` pairs of the last tuning. In an untuned base that is 0, and errors and
    offers are counted on the stored pairs, against the commonest rival.
    """

    source: str
    importance: int
    rivals: list[TemplateDetail]
    errors: int = 0
    offers: Sequence[Offer] = ()
    held_out: int = 0
    strays: int = 0


class Queries(Base):
    def templates(
        self,
        text: str = "",
        *,
        tag: str | None = None,
        word: str | None = None,
        origin: str | None = None,
        sort: str = "own",
        limit: int | None = None,
        offset: int = 0,
    ) -> list[StoredTemplate]:
        """The stored templates whose notation holds each word of `text`: a user's own, then the most frequent.

        `origin` is one of `ORIGINS`. `sort` may also be `patterns`, which puts those with slots and words of their own
        next after the user's, `frequency`, `tag` or `word`.
        """
        if sort not in listing.SORTS:
            raise InputError(f"There is no sort {sort!r}. Choose one of {', '.join(listing.SORTS)}.")
        with self._reading() as db:
            wanted = template_filter(self, text, tag, word, origin)
            return listing.listed(db, wanted, sort, -1 if limit is None else limit, offset)

    def template(self, template_id: TemplateId, *, examples: int | None = 10, search: bool = True) -> TemplateDetail:
        """A template by its number, or by the name that a trace gives it, with some of its examples or with None all.

        The base stores a few for each template. Without `search` it gives only those, and need not load its index.
        """
        from ..templates.describing import describe
        from ..translate.trace import evidence, evidence_at

        with self._reading() as db:
            stored = find_template(self, template_id)
            source_side, _ = templates.sides(stored.template)
            detail = TemplateDetail(
                stored,
                describe(stored.template),
                [other for other in templates.with_source(db, source_side) if other.id != stored.id],
                templates.refining(db, stored.id) if isinstance(stored.id, int) else [],
                evidence(db, stored, self._target, -1 if examples is None else examples),
            )
        wanted = stored.frequency if examples is None else min(examples, stored.frequency)
        if not search or stored.origin not in (LEARNED, REFINED) or not 0 < len(detail.examples) < wanted:
            return detail
        from ..learn.occurrences import occurrences

        with self._translating() as translator:
            places = itertools.islice(occurrences(stored, translator.index, translator.rulebook), examples)
            return detail._replace(examples=max(evidence_at(db, places, self._target), detail.examples, key=len))

    @staticmethod
    def describe_template(notation: str) -> list[str]:
        """A template in plain words. A faulty one raises `InputError`, with its column."""
        from ..templates.describing import describe
        from ..templates.reading import parse_template

        return describe(parse_template(notation))

    def export_templates(self, *, origin: str | None = None) -> Iterator[str]:
        """The enabled templates, as the lines that `load_templates` reads."""
        with self._reading():
            languages = self._source.code, self._target.code
        if languages != (DEFAULT_SOURCE, DEFAULT_TARGET):
            yield format_languages(*languages)
        told = set()
        for stored in self.templates(origin=origin):
            is_wanted = origin == "disabled" or (stored.frequency and not stored.disabled)
            if is_wanted and stored.notation not in told:
                told.add(stored.notation)
                yield format_line(stored.notation, stored.frequency)

    def conflicts(
        self, text: str = "", *, limit: int | None = 20, offset: int = 0, examples: int = 3
    ) -> list[Conflict]:
        """Source patterns with rival translations, those whose errors a condition would mend first.

        Each word of `text` must be in the pattern or in a rival.
        `prefer_template` accepts an offer. A rival's `refinements` are the commonest conditions that lead to it.
        """
        with self._reading() as db:
            return [
                Conflict(
                    source,
                    importance,
                    [self._rival(each, examples) for each in conflicts.serious_rivals(db, source)],
                    errors,
                    conflicts.offers(db, source, _SHOWN_CONDITIONS),
                    conflicts.held_out_pairs(db),
                    strays,
                )
                for source, importance, errors, strays in conflicts.ranked(
                    db, -1 if limit is None else limit, offset, text
                )
            ]

    def _rival(self, template_id: int, examples: int) -> TemplateDetail:
        detail = self.template(template_id, examples=examples, search=False)
        return detail._replace(refinements=detail.refinements[:_SHOWN_CONDITIONS])

    def search_examples(self, text: str = "", *, limit: int | None = 20, offset: int = 0) -> list[StoredPair]:
        """The pairs that hold `text`, literally, in either language."""
        with self._reading() as db:
            return examples.search(db, text, -1 if limit is None else limit, offset)

    def export_examples(self, file: FilePath = "-", *, format: str | None = None) -> list[Skipped]:
        """Write TMX, TSV, CSV or xlsx. Returns the pairs that the format cannot hold."""
        from ..formats.export import write_examples
        from .exporting import exported_pairs

        self._refuse_own_file(file)
        with self._reading() as db:
            source, target = self._locales()
            return write_examples(exported_pairs(db, target), file, source=source, target=target, format=format)


def find_template(base: Base, template_id: TemplateId) -> StoredTemplate:
    from ..grammar.rules.constraints import term_template
    from ..grammar.rules.from_example import Origin
    from ..grammar.rules.rulebook import Rulebook
    from ..translate.translation_memory import memory_template

    name, found = str(template_id), None
    if whole := re.fullmatch(r"([eg]?)(\d{1,12})", name):
        kind, number = whole[1], int(whole[2])
        if not kind:
            found = templates.get(base._db, number)
        elif kind == "g" and (term := lexicon.term(base._db, number)):
            found = term_template(term)
        elif kind == "e" and (pair := examples.pair(base._db, number)):
            found = memory_template(pair)
            row = templates.find(base._db, *templates.sides(found.template), templates.LEARNED)
            found = found._replace(disabled=bool(row and row.disabled and pair.origin != templates.TAUGHT))
    elif re.fullmatch(r"s[0-9a-f]{10}", name):
        found = base._draft_models.template(base._db, name)
    elif origin := Origin.named(name):
        found = Rulebook(base._db, base._source, base._target).derived(origin)
    if found is None:
        raise InputError(f"{base.path} has no template {name}. `calque templates list` and `calque explain` give ids.")
    return found


def all_templates(base: Base, text: str = "", origin: str | None = None) -> list[StoredTemplate]:
    """All that `templates` lists for a text and an origin."""
    with base._reading() as db:
        return listing.listed(db, template_filter(base, text, None, None, origin), "own", -1, 0)


def template_filter(
    base: Base, text: str, tag: str | None, word: str | None, origin: str | None
) -> listing.TemplateFilter:
    if origin is not None and origin not in ORIGINS:
        raise InputError(f"There is no origin {origin!r}. Choose one of {', '.join(ORIGINS)}.")
    return listing.TemplateFilter(text, tag, word and base._source.normalize(word), origin)
