"""A language's base, which is made from the project's files and follows them."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, Self

from ..api import drafting
from ..api import edit_files as kinds
from ..api.documents import suggesting
from ..api.edit_files import KINDS, Line
from ..api.editing import refining, remove_pairs
from ..api.importing import adapt_draft_model, learn_pairs
from ..api.placeholders import rereading
from ..api.recollection import PlacedText
from ..errors import StoreError
from ..files import nearby_name
from ..formats.filling import Translate
from ..formats.records import Pair, tidy
from ..formats.shared_lines import as_line
from ..language_codes import same_language
from ..store import edits, examples, written_drafts
from ..store.examples import IMPORTED, PROJECT_BATCH, TAUGHT, StoredPair
from ..store.written_drafts import WrittenDraft
from .recollecting import recollect
from .replaying import Pending, Replaying
from .settings import Settings
from .standing import OWN_DRAFT
from .survey import Survey

_OWED = "background_owed"
_FOLLOWED = "project_settings"
"""The setting that holds what the base last took from `calque.toml`. Until that changes, the base's own word holds."""


class ProjectBase(Replaying):
    @classmethod
    def of(cls, folder: Path, **options: Any) -> Self:
        return cls(nearby_name(folder.with_suffix(".db")), **options)

    def _discard_if_unfit(self, source: str) -> None:
        """The base is only a cache, so one that is damaged, or from another source language, is made again."""
        try:
            own = self._languages()[0]
        except StoreError as error:
            if not re.search("is damaged|is not a Calque|newer than this", str(error)):
                raise
            own = ""
        if own is not None and not (own and same_language(own, source)):
            self.close()
            for path in self.path.parent.glob(f"{self.path.name}*"):
                path.unlink()
            self._progress.notice(f"{self.path} could not serve, so it is made again from the project's files.")

    def follow(self, survey: Survey, settings: Settings, language: str, may_fetch: bool = False) -> int:
        """Learn what the files have gained, and forget what they have lost. Returns the number of new pairs.

        With `may_fetch`, general vocabulary that could not be had before is tried again.
        """
        lines = {kind.name: kinds.in_file(self._folder, kind) for kind in KINDS}
        self._discard_if_unfit(settings.source)
        self._follow_settings(settings, language, may_fetch)
        with self._reading() as db:
            recollect(db, survey)
            pairs = self._wanted(survey, lines[kinds.IGNORED.name].values())
            pending = [self._pending(kind, lines[kind.name]) for kind in KINDS]
            is_current = not any(each.added or each.removed for each in pending)
            if is_current and not any(self._differences(pairs, survey)) and not any(self._draft_changes(survey)):
                return 0
        with self._writing() as db:
            changes = {kind.name: self._pending(kind, lines[kind.name]) for kind in KINDS}
            learned, is_tuned = self._catch_up(changes, pairs, survey)
            noted, forgotten = self._draft_changes(survey)
            written_drafts.forget(db, forgotten)
            written_drafts.add(db, self._draft_changes(survey)[0] if forgotten else noted)
            for each in changes.values():
                self._agree(each)
        self._warm_cache()
        if learned:
            adapt_draft_model(self, is_tuned, ())
        return learned

    def unlearned(self, survey: Survey) -> int:
        """How many of the files' pairs the base lacks. It may be missing."""
        pairs = self._wanted(survey, kinds.in_file(self._folder, kinds.IGNORED).values())
        if not self.path.is_file():
            return len(pairs)
        with self._reading():
            return len(self._differences(pairs, survey)[0])

    def awaits_anything(self) -> bool:
        """Whether it names a model or lacks general vocabulary, which the next run may be able to reach."""
        with self._reading() as db:
            return bool(db.setting(drafting.NAME)) or db.setting(_OWED) == "1"

    def drafter(self) -> Translate:
        return suggesting(self, "ranked", 0, "Drafting")

    def model_named(self) -> str | None:
        """The draft model's name and instructions, whether or not it may be used."""
        with self._reading() as db:
            model = self._draft_models.language_model(db)
            return f"{model.name} {model.instructions or ''}" if model else None

    def model_in_use(self) -> str | None:
        with self._reading() as db:
            if self._draft_models.asker(db):
                return self.model_named()
            suggester = self._draft_models.suggester(db)
            return suggester.name if suggester else None

    def knowledge(self, survey: Survey) -> str:
        """A digest of all that people have given, which is the same in every clone."""
        given = {as_line([pair.source, pair.target, pair.plural]) for pair in survey.corpus().pairs}
        given |= {
            as_line([kind.name, line.record]) for kind in KINDS for line in kinds.in_file(self._folder, kind).values()
        }
        return hashlib.sha256("\n".join(sorted(given)).encode()).hexdigest()[:16]

    def retire_corrections(self, outdated: Iterable[tuple[str, str, str | None, str | None]]) -> None:
        """Remove the corrections whose entries people have since changed: by source, text, context and form."""
        records = [{"source": tidy(s), "target": tidy(t), "context": c, "plural": p} for s, t, c, p in outdated]
        with self._reading():
            found = self._corrections(records) if records else []
        if found:
            with self._editing("remove examples", f"{len(found):,} that the files have since changed") as journal:
                remove_pairs(self, journal, found)

    def _follow_settings(self, settings: Settings, language: str, may_fetch: bool) -> None:
        model = settings.draft_model, settings.draft_endpoint, settings.draft_instructions
        wanted = as_line([settings.source, settings.parser, settings.background, *model])
        is_new = self._languages() == (None, None)
        with self._reading() if not is_new else self._writing((settings.source, language)) as db:
            is_changed = db.setting(_FOLLOWED) != wanted
            is_owed = may_fetch and db.setting(_OWED) == "1"
        if is_changed:
            with self._writing((settings.source, language)) as db:
                self._name_models(settings)
        if is_changed or is_owed:
            report = self.add_background() if settings.background else None
            if not settings.background and not is_new and self.has_background:
                self.remove_background()
            with self._writing() as db:
                db.set(_FOLLOWED, wanted)
                db.set(_OWED, int(bool(report and report.problem and self.background())))

    def _name_models(self, settings: Settings) -> None:
        """The base only names them. As with any base, none is loaded or called until the user has passed it."""
        from ..analysis.parse import trust
        from ..analysis.parse.analyser import default_parser
        from ..draft.language_model import base_url

        db, endpoint = self._db, base_url(settings.draft_endpoint) if settings.draft_endpoint else ""
        self._draft_models.name_model(db, settings.draft_model or "", endpoint)
        db.set(drafting.INSTRUCTIONS, settings.draft_instructions or "")
        parser = settings.parser or default_parser(self._source) or trust.NO_PARSER
        if parser != db.setting("parser"):
            db.set("parser", parser)
            if examples.count(db):
                learn_pairs(self, [], [], None, reparse=True)

    @staticmethod
    def _wanted(survey: Survey, ignored: Iterable[Line]) -> list[Pair]:
        unwanted = {(line.record["source"], line.record["target"]) for line in ignored}
        return [pair for pair in survey.corpus().pairs if (pair.source, pair.target) not in unwanted]

    def _differences(
        self, pairs: Sequence[Pair], survey: Survey
    ) -> tuple[list[StoredPair], list[int], list[tuple[StoredPair, StoredPair]]]:
        """The pairs that are new, the ids of those that have gone, and those that now stand elsewhere."""
        stored: dict[tuple[str, str, str | None], list[StoredPair]] = defaultdict(list)
        for old in examples.pairs(self._db):
            if old.batch == PROJECT_BATCH:
                stored[old.source, old.target, old.plural].append(old)
        new, moved = [], []
        for pair in pairs:
            told: dict[str, Any] = {
                "unit": pair.unit,
                "context": pair.context,
                "plural": pair.plural,
                "verbatim": pair.verbatim,
            }
            wanted = StoredPair(
                0, pair.source, pair.target, IMPORTED, pair.file or None, pair.line or None, batch=PROJECT_BATCH, **told
            )
            if alike := stored.get((pair.source, pair.target, pair.plural)):
                alike.remove(old := min(alike, key=lambda old: (old.file != wanted.file, old.unit != wanted.unit)))
                moved += [(old, wanted._replace(id=old.id))] * (old[1:] != wanted[1:])
            else:
                new.append(wanted)
        return new, [old.id for alike in stored.values() for old in alike if old.file not in survey.unread], moved

    def _catch_up(self, changes: dict[str, Pending], pairs: Sequence[Pair], survey: Survey) -> tuple[int, bool]:
        db = self._db
        placeholders, senses, texts, memory, _, corrections, links, *rules = changes.values()
        with rereading(self):
            self._take_back([placeholders])
            self._make([placeholders])
        self._replay_words(senses, texts)
        with refining(self):
            self._take_back([links, corrections, *rules])
            new, gone, moved = self._differences(pairs, survey)
            for old, now in moved:
                examples.update(db, old, now)
            learned = len(new)
            new = [*self._stored(memory, IMPORTED), *new, *self._stored(corrections, TAUGHT)]
            first = edits.next_id(db, "sentence_pairs")
            new, gone = [pair._replace(id=first + at) for at, pair in enumerate(new)], gone + self._forgotten(memory)
            is_tuned = bool(new or gone) and learn_pairs(self, new, gone, None) and self._learner().tune()
            # Mended links wait for their pair, which may have come only now.
            present = kinds.in_base(db, kinds.LINKS)
            waiting = [line for key, line in links.lines.items() if key not in present]
            self._make([corrections, links._replace(added=waiting), *rules])
        return learned, is_tuned

    def _stored(self, pending: Pending, origin: str) -> Iterable[StoredPair]:
        for line in pending.added:
            pair = self._pair_of(pending.kind, line)
            stored = StoredPair(0, pair.source, pair.target, origin, context=pair.context, plural=pair.plural)
            if origin == IMPORTED:
                is_other = line.record.get("background", False)
                stored = stored._replace(file=pair.file, line=pair.line, date=pair.date, background=is_other)
            yield stored

    def _forgotten(self, memory: Pending) -> list[int]:
        gone = {tuple(map(record.get, memory.kind.key)) for record in memory.removed}
        imported = (
            (pair for pair in examples.pairs(self._db) if pair.origin == IMPORTED and pair.batch != PROJECT_BATCH)
            if gone
            else ()
        )
        return [pair.id for pair in imported if (pair.source, pair.target, pair.context, pair.plural) in gone]

    def _draft_changes(self, survey: Survey) -> tuple[list[WrittenDraft], list[WrittenDraft]]:
        """The drafts to note and to forget, so that a plain `import` of the project's files does not learn them."""
        places, wanted = set(), {}
        for sheet in survey.sheets:
            for form in (form for entry in sheet.entries for form in entry.forms):
                draft = PlacedText.of(
                    form.fact.source, form.unit.target, form.unit.stored_as, sheet.file.name
                ).as_draft(form.fact.confidence)
                places.add((draft.extension, draft.unit))
                if form.kind == OWN_DRAFT and not form.fact.marked:
                    wanted[draft[:4]] = draft
        noted = {draft[:4]: draft for draft in written_drafts.read(self._db) if draft[1:3] in places}
        return [wanted[key] for key in wanted.keys() - noted.keys()], [
            noted[key] for key in noted.keys() - wanted.keys()
        ]
