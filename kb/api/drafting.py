"""Which draft model a base translates with, and adapting it. A base's word alone never loads or calls one."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..analysis.lang import language_for
from ..analysis.parse import trust
from ..draft.language_model import ENDPOINT_VARIABLE, MIXED, UNUSED, WHOLE, LanguageModel
from ..errors import CalqueError, Cancelled, InputError
from ..progress import Progress
from ..store import examples
from ..store.database import Database
from ..store.templates import StoredTemplate

if TYPE_CHECKING:
    from ..analysis.parse.analyser import Analyser
    from ..draft.adapted import Adapted
    from ..draft.pretrained import Pretrained
    from ..learn.draft_trial import Finding, Trial
    from ..learn.draft_tuning import Weights
    from ..translate.llm.asker import Asker
    from ..translate.suggester import Suggester

NO_MODEL = "none"
NAME, KEY = "draft_model", "draft_model_key"
"""The settings that hold the model's name, and where the user's cache has it adapted."""
ENDPOINT, INSTRUCTIONS, USE = "draft_endpoint", "draft_instructions", "draft_use"
"""A language model's settings. `USE` is how `relearn` found its drafts best used; until then they are kept whole."""


def _trusted_as(name: str) -> str:
    return f"draft model {name}"


class DraftModels:
    """Finds the draft model of a base. `asked` is what the user passed, which overrides what the base names."""

    def __init__(self, asked: str | LanguageModel | None, progress: Progress) -> None:
        self._passed = asked if isinstance(asked, LanguageModel) else LanguageModel(asked)
        self._asked, self._progress = self._passed.name, progress
        self._found: tuple[tuple[str | None, str | None], Suggester | None] | None = None
        self._asker: tuple[object, Asker | None] | None = None

    def language_model(self, db: Database) -> LanguageModel | None:
        """The language model that the user passed or the base names, whether or not text may be sent to it."""
        if not (endpoint := self._endpoint(db)):
            return None
        if not (name := self._asked or (db.setting(ENDPOINT) and db.setting(NAME))):
            raise InputError("A draft endpoint serves models by name. Name one with --draft-model.")
        instructions = db.setting(INSTRUCTIONS) if self._passed.instructions is None else self._passed.instructions
        return replace(self._passed, name=name, endpoint=endpoint, instructions=instructions)

    def asker(self, db: Database) -> "Asker | None":
        """What drafts with the language model. Says once why not, if there is one that is not to be used."""
        state = self._endpoint(db), *map(db.setting, (NAME, ENDPOINT, INSTRUCTIONS, USE))
        if not self._asker or self._asker[0] != state:
            self._asker = state, self._new_asker(db) if state[0] else None
        return self._asker[1]

    def counter(self, db: Database) -> "Asker":
        """An asker that only counts what a dry run would send. It needs no consent, and records none."""
        if not (model := self.language_model(db)):
            raise InputError(
                "Nothing is sent without a language model. Name one with --draft-endpoint and --draft-model."
            )
        return self._asker_of(db, model)

    def suggester(self, db: Database) -> "Suggester | None":
        """What drafts with the local model. Says once what is missing, if the base names one that cannot be used."""
        state = db.setting(NAME), db.setting(KEY)
        if self._asked == NO_MODEL or not (self._asked or state[0]) or self._endpoint(db):
            return None
        if not self._found or self._found[0] != state:
            from ..translate.suggester import Suggester

            model = self._find(db, *state)
            self._found = state, Suggester(model, self._progress, self._asked or state[0] or "") if model else None
        return self._found[1]

    def template(self, db: Database, name: str) -> StoredTemplate | None:
        """The suggested template that a trace gave this name."""
        from ..grammar.rules.suggested import NAMES, SUGGESTED

        suggester, model = self.suggester(db), self.language_model(db)
        memo = suggester.model.memo if suggester else model and self._asker_of(db, model).answers.memo
        notation = memo.read(NAMES, [name]).get(name) if memo else None
        return StoredTemplate(name, notation, SUGGESTED, 0) if notation else None

    def choose(self, db: Database) -> None:
        """Make the base name the model that the user passed, unless that cannot serve its languages."""
        if self._passed.instructions is not None:
            db.set(INSTRUCTIONS, self._passed.instructions)
        if not (self._asked or self._passed.endpoint):
            return
        if model := self.language_model(db):
            self._require_consent(model)
            name, endpoint = model.name or "", model.endpoint or ""
        else:
            name, endpoint = "" if self._asked in (None, NO_MODEL) else self._accept(db, self._asked or "").name, ""
        self.name_model(db, name, endpoint)

    def name_model(self, db: Database, name: str, endpoint: str) -> None:
        """Make the base name a model, or with empty texts none. What was measured of another model is dropped."""
        if (name, endpoint) != (db.setting(NAME) or "", db.setting(ENDPOINT) or ""):
            for setting, value in ((NAME, name), (ENDPOINT, endpoint), (USE, "")):
                db.set(setting, value)
            self.store(db, "", {})

    def adapt(self, db: Database, afresh: bool) -> "Adapted | None":
        """The model that the base names, adapted to its pairs; None if there is nothing to do. This holds no lock."""
        from ..draft.adapting import adapt

        with db.reading():
            name, key = db.setting(NAME), db.setting(KEY)
            if not name or db.setting(ENDPOINT) or not (self._asked or afresh or not key):
                return None
            pairs, (source, target) = _own_pairs(db), map(language_for, _languages(db))
        if self._asked:
            return adapt(self._accept(db, name), pairs, source, target, self._progress)
        try:
            self._require_trust(name)
            return adapt(self._accept(db, name), pairs, source, target, self._progress)
        except Cancelled:
            raise
        except CalqueError as error:
            self._progress.notice(f"The draft model {name!r} that {db.path} names was not adapted. {error}")
            return None

    def tune(self, db: Database, source: "Analyser", model: "Adapted", dev: Sequence[tuple[str, str]]) -> "Weights":
        from ..learn.draft_tuning import tune_with_drafts

        with db.explained():
            tuned = tune_with_drafts(db, source, language_for(_languages(db)[1]), model, dev, self._progress)
        mix = "Its drafts are weighed as suits this base" if tuned else "There are too few pairs to tune its weight"
        self._progress.notice(f"The draft model is adapted. {mix}.")
        return tuned

    def measure(self, db: Database, source: "Analyser", dev: Sequence[tuple[str, str]]) -> "Finding | None":
        """How a language model's drafts are best used. That is paid for, so only a model that was passed is tried."""
        with db.reading():
            is_passed = (self._asked or self._passed.endpoint) and self._endpoint(db)
        with db.explained():
            return self.trial(db, source, dev).run() if is_passed else None

    def trial(self, db: Database, source: "Analyser", dev: Sequence[tuple[str, str]]) -> "Trial":
        from ..learn.draft_trial import Trial

        with db.reading():
            asker, target = self.counter(db), language_for(_languages(db)[1], source.language.own_patterns)
        return Trial(db, source, target, asker, dev, self._progress)

    def keep(self, db: Database, finding: "Finding") -> None:
        db.set(USE, finding.use)
        self.store(db, "", finding.weights)

    @staticmethod
    def store(db: Database, key: str, weights: "Weights") -> None:
        from ..learn.draft_tuning import save

        db.set(KEY, key)
        save(db, weights)

    def _passed_endpoint(self, db: Database) -> str | None:
        """The variable alone does not turn a base's local model into one at an endpoint."""
        is_wanted = self._asked or db.setting(ENDPOINT)
        return self._passed.endpoint or (is_wanted and os.environ.get(ENDPOINT_VARIABLE)) or None

    def _endpoint(self, db: Database) -> str | None:
        if self._asked == NO_MODEL:
            return None
        named = db.setting(ENDPOINT) if self._asked in (None, db.setting(NAME)) else None
        return self._passed_endpoint(db) or named or None

    def _require_consent(self, model: LanguageModel) -> None:
        from ..draft.endpoint import require_extra

        require_extra()
        if (
            self._passed.endpoint
            or model.endpoint == LanguageModel(None, os.environ.get(ENDPOINT_VARIABLE) or None).endpoint
        ):
            model.allow()
        elif not model.is_allowed:
            raise CalqueError(f"Text is sent only on your word, so pass --draft-endpoint {model.endpoint} once.")

    def _new_asker(self, db: Database) -> "Asker | None":
        try:
            model = self.language_model(db)
            assert model
            self._require_consent(model)
        except CalqueError as error:
            if self._passed_endpoint(db):
                raise
            self._progress.notice(
                f"Going on without the draft model {db.setting(NAME)!r} that {db.path} names. {error}"
            )
            return None
        if _use(db, model) != UNUSED:
            return self._asker_of(db, model)
        self._progress.notice(
            f"Going on without the draft model {model.name!r}, since `relearn` found the chart better alone. "
            f"`calque relearn {db.path} --draft-model NAME` measures again, and `none` takes it off the base."
        )
        return None

    def _asker_of(self, db: Database, model: LanguageModel) -> "Asker":
        from ..draft.answers import Answers
        from ..translate.llm.asker import Asker

        return Asker(Answers(model, *_locales(db)), _use(db, model) == MIXED, self._progress)

    def _find(self, db: Database, named: str | None, key: str | None) -> "Adapted | None":
        from ..draft.adapted import Adapted
        from ..draft.pretrained import canonical, require_extra

        if self._asked and canonical(self._asked) != named:
            return self._as_it_comes(db, self._asked)
        assert named
        try:
            if self._asked:
                trust.remember(_trusted_as(named))
            else:
                self._require_trust(named)
            require_extra()
            if found := Adapted.find(key or ""):
                return found
            if self._asked:
                return self._as_it_comes(db, named)
            problem = f"It is not adapted in this machine's cache. `calque relearn {db.path}` does that."
        except CalqueError as error:
            problem = str(error)
        self._progress.notice(f"Going on without the draft model {named!r} that {db.path} names. {problem}")
        return None

    def _as_it_comes(self, db: Database, name: str) -> "Adapted":
        from ..draft.adapting import adapt

        model = self._accept(db, name)
        self._progress.notice(
            f"The draft model is used as it comes. `calque relearn {db.path} --draft-model {name}` adapts it, "
            "which gives far better drafts."
        )
        source, target = map(language_for, _languages(db))
        return adapt(model, [], source, target, self._progress)

    @staticmethod
    def _accept(db: Database, name: str) -> "Pretrained":
        from ..draft.pretrained import inspect

        model = inspect(name, *_locales(db))
        trust.remember(_trusted_as(model.name))
        return model

    @staticmethod
    def _require_trust(name: str) -> None:
        if not trust.is_trusted(_trusted_as(name)):
            raise CalqueError("A model is loaded only on your word, so pass it once with --draft-model.")


def _use(db: Database, model: LanguageModel) -> str:
    """What was measured of a model holds wherever it is served."""
    return (model.name == db.setting(NAME) and db.setting(USE)) or WHOLE


def _languages(db: Database) -> tuple[str, str]:
    return db.setting("source") or "", db.setting("target") or ""


def _locales(db: Database) -> tuple[str, str]:
    source, target = _languages(db)
    return db.setting("source_locale") or source, db.setting("target_locale") or target


def _own_pairs(db: Database) -> list[tuple[str, str]]:
    """The user's own pairs. A correction takes the place of the others for its sentence."""
    pairs = [pair for pair in examples.pairs(db) if not pair.background]
    corrected = {pair.source for pair in pairs if pair.origin == examples.TAUGHT}
    return [
        (each.source, each.target) for each in pairs if each.origin == examples.TAUGHT or each.source not in corrected
    ]
