"""Translating a message so that its syntax survives: choices branch by branch, and no placeholder broken."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ..analysis.sentence import Sentence
from ..grammar.derivation import Translation
from ..grammar.rules.rulebook import Rulebook
from ..message import Message
from ..message.choices import BadMessage
from ..message.comparison import placeholder_fault
from ..message.parts import Branches, restored, stand_ins
from ..plurals import serves_many
from ..progress import Progress
from .jobs import Request
from .translation_memory import MEMORY, recall

Text = str | Message | Sentence
TranslateWhole = Callable[[Sequence[Text], Request], list[Translation]]


def translate(
    texts: Sequence[Text], request: Request, rulebook: Rulebook, translate_whole: TranslateWhole, progress: Progress
) -> list[Translation]:
    """One translation for each text. `translate_whole` is called with texts that have no choices, or are stored."""

    def carry_out(plans: list[_Plan]) -> None:
        results = iter(translate_whole([each for plan in plans for each in plan.texts], request))
        for plan in plans:
            plan.results = [next(results) for _ in plan.texts]

    plans = [_Plan(text, request, rulebook) for text in texts]
    carry_out(plans)
    # The glossary or a user's template may have overruled the stored translation of a whole message.
    overruled = {at: _Plan(plan.message, request, rulebook, True) for at, plan in enumerate(plans) if plan.is_overruled}
    if overruled:
        carry_out(list(overruled.values()))
        plans = [overruled.get(at, plan) for at, plan in enumerate(plans)]
    for plan in plans:
        if plan.problem and not plan.is_in_document:
            progress.notice(f'"{plan.message.text[:40]}…" is left as it is, as {plan.problem}.')
    # A document withholds a stored translation that is broken, and names it. Elsewhere the templates take over.
    broken = [(plan, at) for plan in plans if request.remembers for at in plan.broken()]
    if broken:
        afresh = translate_whole([plan.ask_afresh(at) for plan, at in broken], replace(request, remembers=False))
        for (plan, at), result in zip(broken, afresh, strict=True):
            plan.results[at] = result
    return [plan.translation() for plan in plans]


def message_of(text: Text) -> Message:
    return text if isinstance(text, Message) else Message(text if isinstance(text, str) else text.text)


def parts(message: Message, rulebook: Rulebook) -> list[Message]:
    """The sentences of a message's choices. A message that has none, or that is stored whole, is its own part."""
    return _Plan(message, Request(), rulebook).parts


class _Plan:
    """What is translated for one text, and how the results are put together."""

    def __init__(self, text: Text, request: Request, rulebook: Rulebook, must_cut: bool = False) -> None:
        self.message = message_of(text)
        self.is_in_document = self.message.file is not None
        self.problem: str | None = None
        self.results: list[Translation] = []
        self._request, self._rulebook = request, rulebook
        self._branches: Branches | None = None
        self._has_choices = False
        self.parts = [] if isinstance(text, Sentence) else self._cut(must_cut)
        self._hidden: list[dict[str, str]] = [{} for _ in self.parts]
        self.texts: list[Text] = [text] if isinstance(text, Sentence) else list(self.parts)
        for at, part in enumerate(self.parts):
            masked, hidden = stand_ins(part)
            if hidden and not self._is_stored(part):
                self.texts[at], self._hidden[at] = masked, hidden

    @property
    def is_overruled(self) -> bool:
        """Whether it was left whole for the memory's sake, but the memory did not give it."""
        if not self._has_choices or self._branches:
            return False
        return not any(step.template and step.template.origin == MEMORY for step in self.results[0].derivations)

    def broken(self) -> list[int]:
        """The parts whose translations do not keep their placeholders."""
        if self.is_in_document and not self._branches:
            return []
        return [
            at
            for at, part in enumerate(self.parts)
            if self._fault(part, restored(self.results[at].translation, self._hidden[at])) and not self._is_stored(part)
        ]

    def ask_afresh(self, at: int) -> Message:
        masked, self._hidden[at] = stand_ins(self.parts[at])
        return masked

    def translation(self) -> Translation:
        source = self.message.text
        if self.problem:
            return Translation(source, source, 0.0)
        if not self.parts:
            return self.results[0]
        results = list(map(_with_originals, self.results, self.parts, self._hidden))
        if not self._branches:
            return results[0]
        options = [(each.translation, *each.alternatives) for each in results]
        text, *alternatives = (
            self._branches.joined([each[min(rank, len(each) - 1)] for each in options])
            for rank in range(max(map(len, options)))
        )
        return replace(
            min(results, key=lambda each: each.confidence),
            source=source,
            translation=text,
            derivations=tuple(derivation for each in results for derivation in each.derivations),
            trees=tuple(tree for each in results for tree in each.trees),
            alternatives=tuple(alternatives),
            other_order="",
        )

    def _cut(self, must_cut: bool) -> list[Message]:
        try:
            branches = Branches(self.message, self._rulebook.source.code, self._rulebook.target.code)
        except BadMessage as error:
            self.problem = None if self._is_stored(self.message) else str(error)
            return [] if self.problem else [self.message]
        self._has_choices = bool(branches.messages)
        if not branches.messages or (not must_cut and self._is_stored(self.message)):
            return [self.message]
        self._branches = branches
        return branches.messages

    def _is_stored(self, message: Message) -> bool:
        """Whether the memory has a sound translation of the whole text."""
        if not self._request.remembers:
            return False
        found = recall(self._rulebook.source.tokenize(message.text.strip()), self._rulebook, message)
        if not found:
            return False
        return not self._fault(message._replace(plural=message.plural or found.pair.plural), found.pair.target)

    def _fault(self, message: Message, translation: str) -> str | None:
        may_omit = bool(message.plural and not serves_many(self._rulebook.target.code, message.plural))
        return placeholder_fault(message, translation, by_person=True, may_omit_number=may_omit)


def _with_originals(result: Translation, part: Message, hidden: dict[str, str]) -> Translation:
    if not hidden:
        return result
    for step in result.steps:
        step.source, step.translation = restored(step.source, hidden), restored(step.translation, hidden)
    for word in result.words:
        word.text = restored(word.text, hidden)
    return replace(
        result,
        source=part.text,
        translation=restored(result.translation, hidden),
        alternatives=tuple(restored(each, hidden) for each in result.alternatives),
        other_order=restored(result.other_order, hidden),
    )
