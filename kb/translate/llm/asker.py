"""A run of questions to a language model, and what the user is told of it. The base is not held while it waits."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager

from ...draft.answers import Answers, DraftCost
from ...draft.protocol import Question
from ...progress import Progress
from ..jobs import Request
from ..translator import Text, Translator
from .drafter import NO_ANSWER, Drafter, DraftVerdict
from .questions import asked_again

_TRIAL = 40
"""So many strings are asked for first, to see whether the model can translate at all."""
_FEWEST_JUDGED, _MOSTLY = 20, 0.5
USELESS = "most of the model's answers were no translations"

Drafting = Callable[[], AbstractContextManager[Drafter]]


class Asker:
    """One model, as one open base uses it."""

    def __init__(self, answers: Answers, is_mixed: bool, progress: Progress) -> None:
        self.answers, self.is_mixed, self._progress = answers, is_mixed, progress
        self._drafter: Drafter | None = None
        self._told = ""
        self._name = f"The draft model {answers.model.name} at {answers.model.endpoint}"

    def drafter(self, translator: Translator) -> Drafter:
        if not self._drafter or self._drafter.rulebook is not translator.rulebook:
            self._drafter = Drafter(translator, self.answers)
        return self._drafter

    def count(self, drafting: Drafting, texts: Sequence[Text], request: Request, cost: DraftCost) -> None:
        """Add to `cost` what `ask` would send first."""
        with drafting() as drafter:
            verdicts = [each for each in drafter.verdicts(list(dict.fromkeys(texts)), request) if each]
        self.answers.count(list(self._pending(verdicts).values()), cost)
        cost.cached += sum(not each.pending for each in verdicts)

    def ask(self, drafting: Drafting, texts: Sequence[Text], request: Request) -> list[DraftVerdict | None]:
        """Ask for what the cache lacks, and once more for what was faulty or did not come."""

        def judged() -> list[DraftVerdict | None]:
            with drafting() as drafter:
                return drafter.verdicts(texts, request)

        sent: Counter[str] = Counter()
        verdicts, self.answers.problem = judged(), self.answers.problem if self.answers.is_paused else ""
        while not self.answers.is_paused and not _is_useless(verdicts) and (due := self._due(verdicts, sent)):
            self._progress.stage("Asking the draft model" + " again" * all(map(_is_retry, due.values())), len(due))
            if not sent and len(due) >= 2 * _TRIAL:
                due = dict(list(due.items())[:_TRIAL])
            self.answers.ask(due, self._progress)
            sent.update(list(due))
            verdicts = judged()
        if sent:
            self._progress.stage("Translating", len(texts))
        return self._reported(verdicts)

    def _pending(self, verdicts: Sequence[DraftVerdict | None]) -> dict[str, Question]:
        return {self.answers.key(each.pending): each.pending for each in verdicts if each and each.pending}

    def _due(self, verdicts: Sequence[DraftVerdict | None], sent: Counter[str]) -> dict[str, Question]:
        """Second tries wait until all have had their first, so that they too go in whole batches.

        They come first only if they may show that the model is useless, which saves the rest.
        """
        pending = self._pending(verdicts)
        first = {key: each for key, each in pending.items() if not sent[key] and not _is_retry(each)}
        is_in_doubt = _is_useless([each and each._replace(pending=None) for each in verdicts])
        again = {
            key: each if _is_retry(each) else asked_again(each, NO_ANSWER)
            for key, each in pending.items()
            if sent[key] == (0 if _is_retry(each) else 1)
        }
        return (again or first) if is_in_doubt else (first or again)

    def _reported(self, verdicts: list[DraftVerdict | None]) -> list[DraftVerdict | None]:
        """Tell the user of the strings that are left to the chart."""
        asked = [each for each in verdicts if each]
        faults = [each.fault for each in asked if each.fault and each.fault != NO_ANSWER]
        missing, problem = sum(each.fault == NO_ANSWER for each in asked), self.answers.problem
        if _is_useless(verdicts):
            nonsense = sum(each.is_nonsense for each in asked)
            self._tell(
                f"{self._name} cannot translate these strings: {nonsense:,} of its {len(asked) - missing:,} answers "
                "were no translations. The chart drafts them all. Choose a larger model."
            )
            return [each and DraftVerdict(fault=USELESS) for each in verdicts]
        if missing:
            self._tell(f"{self._name} gave no draft for {_strings(missing, asked)}, so the chart's is used. {problem}")
        if faults:
            self._tell(
                f"The model's draft of {_strings(len(faults), asked)} failed a check, so the chart's is used. "
                f"{'The first: ' * (len(faults) > 1)}{faults[0][0].upper()}{faults[0][1:]}."
            )
        return [
            each._replace(fault=problem) if each and each.fault == NO_ANSWER and problem else each for each in verdicts
        ]

    def _tell(self, notice: str) -> None:
        if notice != self._told:  # a server or a review would repeat it at every turn
            self._progress.notice(notice.strip())
        self._told = notice


def _is_retry(question: Question) -> bool:
    return "rejected" in question


def _is_useless(verdicts: Sequence[DraftVerdict | None]) -> bool:
    """Whether most answers were still no translations. The checks cannot tell all such, so the rest are no better."""
    answered = [each for each in verdicts if each and each.fault != NO_ANSWER]
    nonsense = sum(each.is_nonsense and not each.pending for each in answered)
    return len(answered) >= _FEWEST_JUDGED and nonsense > _MOSTLY * len(answered)


def _strings(count: int, among: Sequence[object]) -> str:
    return "the string" if len(among) == 1 else f"{count:,} of {len(among):,} strings"
