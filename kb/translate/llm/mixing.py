"""A language model's drafts as a source of suggested templates, for a model that the chart improves."""

from collections.abc import Sequence

from ...analysis.lang import Language
from ...analysis.text.accelerators import without
from ...draft.adapted import ScoredDraft
from ...draft.answers import Answers
from ...grammar.rules.rulebook import Rulebook
from ...writing import sentences
from ..jobs import Job

_SCORE = -0.3
"""An endpoint gives no probabilities, so every draft is taken to have this mean log probability."""


class Recorded:
    """The drafts of some strings, sentence by sentence, as a `Suggester` asks a local model for them."""

    is_as_it_comes = False

    def __init__(self, answers: Answers, rulebook: Rulebook) -> None:
        self.memo = answers.memo
        self._source, self._target = rulebook.source, rulebook.target
        self._drafts: dict[str, str] = {}

    def add(self, jobs: Sequence[Job], draft: str) -> bool:
        """False if the draft cannot be cut into as many sentences as its source."""
        parts = [part.text for _, part in sentences.segments(self._target.tokenize(draft), self._target)]
        parts = [draft] if len(jobs) == 1 else parts
        if len(parts) != len(jobs):
            return False
        for job, part in zip(jobs, parts, strict=True):
            self._drafts.setdefault(_plain(job.sentence.text, self._source), _plain(part, self._target))
        return True

    def drafts(self, sentences: Sequence[str]) -> list[list[ScoredDraft]]:
        found = (self._drafts.get(_plain(text, self._source)) for text in sentences)
        return [[ScoredDraft(draft, _SCORE, 1)] if draft else [] for draft in found]


def _plain(text: str, language: Language) -> str:
    """The chart translates a label without its accelerator."""
    found = language.accelerator(text)
    return without(text, found) if found else text
