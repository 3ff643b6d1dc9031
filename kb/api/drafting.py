"""Which draft model a base translates with, and adapting it. A base's word alone never loads one."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..analysis.lang import language_for
from ..analysis.parse import trust
from ..errors import CalqueError, Cancelled
from ..progress import Progress
from ..store import examples
from ..store.database import Database
from ..store.templates import StoredTemplate

if TYPE_CHECKING:
    from ..analysis.parse.analyser import Analyser
    from ..draft.adapted import Adapted
    from ..draft.pretrained import Pretrained
    from ..learn.draft_tuning import Weights
    from ..translate.suggester import Suggester

NO_MODEL = "none"
NAME, KEY = "draft_model", "draft_model_key"
"""The settings that hold the model's name, and where the user's cache has it adapted."""


def _trusted_as(name: str) -> str:
    return f"draft model {name}"


class DraftModels:
    """`asked` is what the user passed, which overrides what the base names."""

    def __init__(self, asked: str | None, progress: Progress) -> None:
        self._asked, self._progress = asked, progress
        self._found: tuple[tuple[str | None, str | None], Suggester | None] | None = None

    def suggester(self, db: Database) -> "Suggester | None":
        """Says once what is missing, if the base names a model that cannot be used."""
        state = db.setting(NAME), db.setting(KEY)
        if self._asked == NO_MODEL or not (self._asked or state[0]):
            return None
        if not self._found or self._found[0] != state:
            from ..translate.suggester import Suggester

            model = self._find(db, *state)
            self._found = state, Suggester(model, self._progress) if model else None
        return self._found[1]

    def template(self, db: Database, name: str) -> StoredTemplate | None:
        """The suggested template that a trace gave this name."""
        from ..grammar.rules.suggested import NAMES, SUGGESTED

        suggester = self.suggester(db)
        notation = suggester.model.memo.read(NAMES, [name]).get(name) if suggester else None
        return StoredTemplate(name, notation, SUGGESTED, 0) if notation else None

    def choose(self, db: Database) -> None:
        """Make the base name the model that the user passed, unless that cannot serve its languages."""
        if self._asked:
            name = "" if self._asked == NO_MODEL else self._accept(db, self._asked).name
            if name != (db.setting(NAME) or ""):
                db.set(NAME, name)
                self.store(db, "", {})

    def adapt(self, db: Database, afresh: bool) -> "Adapted | None":
        """The model that the base names, adapted to its pairs; None if there is nothing to do. This holds no lock."""
        from ..draft.adapting import adapt

        with db.reading():
            name, key = db.setting(NAME), db.setting(KEY)
            if not name or not (self._asked or afresh or not key):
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

    @staticmethod
    def store(db: Database, key: str, weights: "Weights") -> None:
        from ..learn.draft_tuning import save

        db.set(KEY, key)
        save(db, weights)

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

        model = inspect(name, *_languages(db))
        trust.remember(_trusted_as(model.name))
        return model

    @staticmethod
    def _require_trust(name: str) -> None:
        if not trust.is_trusted(_trusted_as(name)):
            raise CalqueError("A model is loaded only on your word, so pass it once with --draft-model.")


def _languages(db: Database) -> tuple[str, str]:
    return db.setting("source") or "", db.setting("target") or ""


def _own_pairs(db: Database) -> list[tuple[str, str]]:
    """The user's own pairs. A correction takes the place of the others for its sentence."""
    pairs = [pair for pair in examples.pairs(db) if not pair.background]
    corrected = {pair.source for pair in pairs if pair.origin == examples.TAUGHT}
    return [
        (each.source, each.target) for each in pairs if each.origin == examples.TAUGHT or each.source not in corrected
    ]
