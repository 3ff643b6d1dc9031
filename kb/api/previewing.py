"""Seeing what any edit would do, before it is made."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from ..files import FilePath
from ..store.edits import Change
from .core import Core
from .editing import Difference
from .queries import TemplateId
from .regressing import regression_cases
from .scratch import ScratchCopy

if TYPE_CHECKING:
    from ..translate.translator import Translator

TRIED = 200
_LOOKED_AT_FOR_EACH = 20
"""So many sentences are looked at for each that is to be tried, as a template with no words may match few."""
_PREVIEWED = 60


class Shift(NamedTuple):
    """A sentence that an edit changes. `gain` is how many points of chrF it comes closer to `reference`.

    That is its translator's text or, if `is_regression`, what the user's regression file wants.
    """

    source: str
    before: str
    after: str
    reference: str
    gain: float
    is_regression: bool = False


class Effect(NamedTuple):
    """What an edit would do. It touches the `tried` sentences, and may touch some of the `untried`."""

    changes: tuple[Shift, ...] = ()
    tried: int = 0
    untried: int = 0
    warnings: tuple[str, ...] = ()

    @property
    def closer(self) -> int:
        return sum(each.gain > 0 for each in self.changes)

    @property
    def further(self) -> int:
        return sum(each.gain < 0 for each in self.changes)

    def __str__(self) -> str:
        if not self.tried:
            return (
                f"It touches none of the sentences tried; {self.untried:,} remain."
                if self.untried
                else ("It touches no stored sentence.")
            )
        count = f"{len(self.changes):,} of {self.tried:,} sentence{'s' * (self.tried != 1)} would change"
        count += f": {self.closer:,} closer, {self.further:,} further away" * bool(self.changes)
        return f"{count}." + f" Up to {self.untried:,} more are not tried." * bool(self.untried)


class Previewing(Core):
    _scratch: ScratchCopy[Any] | None = None

    def preview_edit(
        self,
        edit: Callable[[Self], object],
        *,
        limit: int | None = TRIED,
        regression: FilePath | None = None,
        report: Callable[[Effect], object] | None = None,
    ) -> Effect:
        """What `edit(base)` would do. It is made on a copy, and this base stays as it is.

        The sentences of the `regression` file, by default `regression_file()`, come first. Then up to `limit` stored
        ones are translated before and after, each as if the base had never seen it. `report` gets the effect so far
        after each sentence, and may raise `Cancelled`.
        """
        with self._previewing:
            scratch = self._ready_scratch()
            changes, warnings = scratch.make(edit)
            effect = Effect(warnings=tuple(warnings))
            if changes and self._languages()[0]:
                for effect in self._effects(scratch.base, changes, effect, limit, regression):  # noqa: B020
                    if report:
                        report(effect)
            return effect

    def prepare_previews(self) -> None:
        """Make the copy that `preview_edit` works on, and load its index, so that the first preview is quick too."""
        from ..learn import effects  # noqa: F401

        with self._previewing, self._sides(self._ready_scratch().base) as sides:
            for side in sides:
                side.index  # noqa: B018

    def preview(self, *, prefer: TemplateId | None = None, disable: TemplateId | None = None) -> list[Difference]:
        """Which of some stored sentences would be translated differently after such an edit. See `preview_edit`."""

        def edit(base: Self) -> None:
            for template_id, make in ((prefer, base.prefer_template), (disable, base.disable_template)):
                if template_id is not None:
                    make(template_id)

        return [Difference(*each[:3]) for each in self.preview_edit(edit, limit=_PREVIEWED).changes]

    def close(self) -> None:
        """Leave the base as one file."""
        scratch, self._scratch = self._scratch, None
        if scratch:
            scratch.close()
        super().close()

    def _ready_scratch(self) -> ScratchCopy[Self]:
        """The copy is kept from one preview to the next, as one may be asked for at each key."""
        if self._scratch and self._languages()[0]:
            with self._reading() as db:
                is_current = db.setting("revision") == self._scratch.revision
            if is_current and self._scratch.restore():
                return self._scratch
        if self._scratch:
            self._scratch.close()
            self._scratch = None
        self._scratch = ScratchCopy(self)
        return self._scratch

    @contextlib.contextmanager
    def _sides(self, edited: Self) -> Iterator[tuple["Translator", "Translator"]]:
        """The translators before and after. No draft model is asked, as it may have seen the stored sentences."""
        with self._busy, self._reading(), edited._reading():
            sides = self._translator(), edited._translator()
            for side in sides:
                side.refresh()
                side.suggester = None
            yield sides

    def _effects(
        self, edited: Self, changes: Sequence[Change], effect: Effect, limit: int | None, regression: FilePath | None
    ) -> Iterator[Effect]:
        """The base is free between two sentences, so that a preview holds up no edit."""
        from ..learn.effects import afresh, closest, demands, gain, probe_of
        from ..translate.jobs import Request
        from .touching import touched

        def counted(source: str, texts: Sequence[str], references: Sequence[str], is_regression: bool) -> Effect:
            old, new = texts
            if old == new:
                return effect._replace(tried=effect.tried + 1)
            shift = Shift(source, old, new, closest(new, references), gain(old, new, references), is_regression)
            return effect._replace(changes=(*effect.changes, shift), tried=effect.tried + 1)

        cases = regression_cases(self, regression)
        with self._sides(edited) as (before, after):
            ids, by_rules = touched(changes, before, after)
            sentences = before.analyser.analyse([case.source for case in cases]) if cases else []
        effect = effect._replace(untried=len(ids))
        for case, sentence in zip(cases, sentences, strict=True):
            with self._sides(edited) as (before, after):
                if not by_rules or demands(before, sentence) != demands(after, sentence):
                    results = [side.translate([case.source], Request(traced=False))[0] for side in (before, after)]
                    effect = counted(case.source, [each.translation for each in results], case.wanted, True)
            yield effect
        last, seen = effect.tried + (limit or len(ids)), set[int]()
        for example_id in ids[: limit and limit * _LOOKED_AT_FOR_EACH]:
            if effect.tried == last:
                return
            with self._sides(edited) as (before, after):
                probe = None if example_id in seen else probe_of(before, example_id)
                seen.update(pair.id for pair in (probe.pairs if probe else ()))
                if probe and (not by_rules or demands(before, probe.sentence) != demands(after, probe.sentence)):
                    texts = [afresh(side, probe.sentence) for side in (before, after)]
                    effect = counted(probe.sentence.text, texts, probe.references, False)
            effect = effect._replace(untried=effect.untried - 1)
            yield effect
