"""The base as a whole: what it holds, whether it is sound, and copies of it."""

import contextlib
import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..analysis.parse.trust import NO_PARSER
from ..errors import CalqueError, InputError, StoreError
from ..files import FilePath
from ..message import Message
from ..store import examples, lexicon, packaged, queries, templates
from ..store.queries import Rows
from ..store.templates import TAUGHT, WRITTEN
from .base import Base
from .editing import store_template
from .glossary import store_terms
from .importing import add_senses
from .queries import all_templates
from .translating import translations

_ROWS_A_PAGE = 10_000


class Info(NamedTuple):
    """`templates` counts the stored ones by origin; `size` is in bytes."""

    source: str
    target: str
    parser: str
    format: int
    size: int
    examples: int
    corrections: int
    templates: dict[str, int]
    terms: int
    dictionary_senses: int
    classes: int
    text_sentences: int
    edits: int
    tuned: bool
    draft_model: str | None = None
    background: int = 0
    """The pairs from `add_background`, which `examples` leaves out."""


class Admin(Base):
    def languages(self) -> tuple[str, str]:
        """The codes of the source and the target."""
        with self._reading():
            return self._source.code, self._target.code

    def info(self) -> Info:
        """What the base holds."""
        with self._reading() as db:
            sizes = queries.sizes(db)
            return Info(
                source=self._source.code,
                target=self._target.code,
                parser=db.setting("parser") or NO_PARSER,
                format=db.version,
                size=self.path.stat().st_size,
                examples=examples.count(db),
                corrections=len(examples.taught(db)),
                templates=templates.counts(db),
                terms=sizes["glossary"],
                dictionary_senses=sizes["dictionary"],
                classes=sizes["classes"],
                text_sentences=sizes["texts"],
                edits=sizes["edits"],
                tuned=sizes["weights"] > 0,
                draft_model=db.setting("draft_model") or None,
                background=sum(packaged.counts(db).values()),
            )

    def sql(self, query: str, *, limit: int | None = None, cancelled: Callable[[], bool] | None = None) -> Rows:
        """Run a query that only reads. It stops with `Cancelled` once `cancelled()` is true."""
        with contextlib.closing(queries.pages(self._db, query, limit, cancelled or (lambda: False))) as pages:
            return next(pages)

    def sql_pages(self, query: str) -> Iterator[Rows]:
        """The same, for a result of any size: some thousands of rows at a time, and always a first page."""
        return queries.pages(self._db, query, _ROWS_A_PAGE, lambda: False)

    def schema(self) -> dict[str, list[str]]:
        """The columns of each view and table."""
        with self._reading() as db:
            return queries.schema(db)

    def check(self) -> list[str]:
        """What is wrong: with the file, an example, a template, or a correction. Empty if all is sound."""
        from ..learn.workers import worker_pool

        with self._reading() as db:
            self._progress.stage("Checking the file")
            if faults := queries.faults(db):
                return [f"The file is damaged: {fault}. Restore it from a backup." for fault in faults]
            stored = [(each.id, each.notation) for each in all_templates(self)]
            with worker_pool(len(stored)) as workers:
                for found in workers.map("Checking templates", _unreadable, stored, self._progress):
                    faults += found
            try:
                stored_examples = itertools.chain(examples.read(db), examples.read_packaged(db))
                for _ in self._progress.track(
                    "Checking examples", stored_examples, queries.sizes(db)["sentence_pairs"]
                ):
                    pass
            except StoreError as error:
                faults.append(str(error))
        return faults or self._broken_corrections()

    def _broken_corrections(self) -> list[str]:
        """The parser and the index are loaded only if there is a correction to try."""
        with self._reading() as db:
            corrections = examples.taught(db)
        results = translations(self, [Message(p.source, p.context, p.plural) for p in corrections], "ranked")
        return [
            f"The correction of {pair.source!r} no longer holds. Teach it again with `calque correct`."
            for pair, result in zip(corrections, results, strict=True)
            if result.translation != pair.target
        ]

    def backup(self, copy: FilePath) -> None:
        """Make a sound copy, even while another program writes to the base."""
        self._refuse_own_file(copy)
        if Path(copy).exists():
            with type(self)(copy) as old:
                try:
                    old.info()
                except CalqueError:
                    raise InputError(
                        "exists and is no knowledge base, so it is left alone. Name a new file.", str(copy)
                    ) from None
        with self._reading() as db:
            queries.backup(db, Path(copy))

    def reverse(self, new_path: FilePath, *, parser: str | None = None, workers: int | None = None) -> Info:
        """Make a base for the other direction, with the glossary and the written templates that can be turned."""
        from ..learn.monolingual import learn_text
        from ..learn.workers import worker_pool
        from ..store import texts
        from ..templates.reversing import reverse_template

        if Path(new_path).exists():
            raise InputError("exists already. Name a new file for the reversed base.", str(new_path))
        with self._reading() as db, type(self)(new_path, parser=parser, progress=self._progress) as new:
            pairs = [
                pair._replace(source=pair.target, target=pair.source, origin="imported", plural=None, verbatim=None)
                for pair in examples.pairs(db)
            ]
            written = [
                each for origin in (WRITTEN, TAUGHT) for each in all_templates(self, origin=origin) if not each.disabled
            ]
            turned = [template for each in reversed(written) if (template := reverse_template(each.template))]
            with new._writing(self._locales()[::-1]) as other:
                add_senses(new, [(target, source) for source, target in lexicon.all_senses(db)])
                for side, opposite in (("source", "target"), ("target", "source")):
                    if lines := texts.read(db, opposite):
                        learn_text(other, side, lines, new._analyser(side).language, self._progress, self.path)
                with worker_pool(len(pairs), workers) as pool:
                    learner = replace(new._learner(), workers=pool)
                    learner.learn_afresh(pairs)
                learner.tune()
                with new._editing("reverse", f"terms and templates of {self.path.name}") as journal:
                    store_terms(new, journal, [(term.target, term.source) for term in lexicon.terms(db)])
                    for template in turned:
                        store_template(new, journal, template, WRITTEN)
            new._warm_cache()
            if len(turned) < len(written):
                self._progress.notice(
                    f"{len(written) - len(turned)} of your templates cannot be turned round, and are left out."
                )
            return new.info()


def _unreadable(stored: Sequence[tuple[int | str, str]]) -> list[str]:
    from ..templates.reading import parse_template

    faults = []
    for template_id, notation in stored:
        try:
            parse_template(notation)
        except InputError as error:
            faults.append(f"Template {template_id} does not parse ({error}). Restore the base from a backup.")
    return faults
