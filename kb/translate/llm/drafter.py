"""Drafting with a language model: ask, check, ask once more, and then keep the draft or leave it to the chart.

Nothing here sends anything. `verdicts` says what is still to be asked, and `translate` uses what has been answered.
"""

import functools
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...analysis.parse.parsed import format_tree
from ...analysis.sentence import Sentence
from ...draft.answers import Answers
from ...draft.protocol import Question
from ...grammar.derivation import Derivation, Evidence, Rival, Translation, Word
from ...grammar.rules.decoder_input import apply_constraints
from ...grammar.rules.from_example import Origin
from ...grammar.rules.suggested import NAMES
from ...message import Message
from ...store.templates import StoredTemplate
from ...writing import detokenize, punctuation
from ..jobs import Request
from ..suggester import Suggester
from ..trace import evidence, explain
from ..translator import Text, Translator
from . import checks, confidence
from .mixing import Recorded
from .own_pairs import OwnPairs, Place
from .pieces import LONGEST, ONLY_THE_MODEL, CutDraft, Pieces, cut_draft
from .plausibility import Plausibility
from .questions import Case, asked_again

NO_ANSWER = "the reply had no translation of it"
_MOST_HELD = 20_000


class Verdict(NamedTuple):
    """A string's draft, or why it has none."""

    draft: str = ""
    fault: str = ""
    pending: Question | None = None
    """What would be asked next."""
    is_nonsense: bool = False
    """Whether the last answer was no translation of the string at all."""


class Drafter:
    """It holds what it has read, so make a new one when the base changes."""

    def __init__(self, translator: Translator, answers: Answers, set_aside: Collection[int] = ()) -> None:
        """The pairs that are `set_aside` are not shown to the model, nor taken as support."""
        self.rulebook = translator.rulebook
        self._translator, self._answers, self._set_aside = translator, answers, set_aside
        self._cases: dict[Text, Case | None] = {}
        self._judged: dict[tuple[Message, str], Verdict] = {}

    @functools.cached_property
    def _pairs(self) -> OwnPairs:
        return OwnPairs(self.rulebook, self._set_aside)

    @functools.cached_property
    def _plausibility(self) -> Plausibility:
        return Plausibility(self.rulebook, self._pairs)

    def verdicts(self, texts: Sequence[Text], request: Request) -> list[Verdict | None]:
        """None for a text that the model is not asked for."""
        cases = self._cases_of(texts, request)
        found = iter(self._verdicts([case for case in cases if case]))
        return [next(found) if case else None for case in cases]

    def translate(
        self, texts: Sequence[Text], verdicts: Sequence[Verdict | None], request: Request, mixed: bool
    ) -> list[Translation]:
        """With `mixed`, a draft goes through the chart as a weak model's does. Otherwise it is kept word for word."""
        cases, name = self._cases_of(texts, request), self._answers.model.name or ""
        drafted = {at: verdict.draft for at, verdict in enumerate(verdicts) if verdict and verdict.draft}
        results = self._mixed(texts, drafted, request) if mixed else {}
        rest = [at for at in range(len(texts)) if at not in results]
        results |= zip(rest, self._translator.translate([texts[at] for at in rest], request), strict=True)
        named: dict[str, str] = {}
        for at in rest:
            case, verdict = cases[at], verdicts[at]
            if case and at in drafted and not mixed:
                results[at] = replace(self._kept(case, drafted[at], results[at], request, named), drafted_by=name)
            elif verdict:
                results[at] = replace(results[at], draft_fault=verdict.fault)
        if named:
            self._answers.memo.write(NAMES, named)
        return [results[at] for at in range(len(texts))]

    def _cases_of(self, texts: Sequence[Text], request: Request) -> list[Case | None]:
        if len(self._cases) > _MOST_HELD:
            self._cases, self._judged = {}, {}
        new, language = {}, self.rulebook.source
        for text in (text for text in dict.fromkeys(texts) if text not in self._cases):
            jobs = self._translator.jobs(text, request)
            own = {job: match.pair for job in jobs if (match := job.memory_match) and not match.pair.background}
            if all(job in own or not punctuation.has_words(job.sentence) for job in jobs):
                self._cases[text] = None
                continue
            message = text if isinstance(text, Message) else Message(text if isinstance(text, str) else text.text)
            new[text] = message, language.tokenize(message.text.strip()), list(own.values())
        short = {
            text: whole
            for text, (_, whole, _) in new.items()
            if len(whole) <= LONGEST and not isinstance(text, Sentence)
        }
        parsed = dict(zip(short, self._translator.analyser.parse(list(short.values())) if short else (), strict=True))
        for text, (message, whole, remembered) in new.items():
            sentence = text if isinstance(text, Sentence) else parsed.get(text, whole)
            decoder_input = apply_constraints(sentence, self.rulebook, pin_terms=False)
            self._cases[text] = Case(message, decoder_input, self._pairs.closest(sentence), remembered)
        return [self._cases[text] for text in texts]

    def _verdicts(self, cases: Sequence[Case]) -> list[Verdict]:
        verdicts = [Verdict(fault=NO_ANSWER, pending=case.question) for case in cases]
        for is_last in (False, True):
            waiting = {at: each.pending for at, each in enumerate(verdicts) if each.pending}
            for at, answer in zip(waiting, self._answers.known(list(waiting.values())), strict=True):
                if answer is not None:
                    verdicts[at] = self._judge(cases[at], answer.strip())
                    if verdicts[at].fault and not is_last:
                        again = asked_again(cases[at].question, verdicts[at].fault, answer.strip())
                        verdicts[at] = verdicts[at]._replace(pending=again)
        return verdicts

    def _judge(self, case: Case, draft: str) -> Verdict:
        if (key := (case.message, draft)) not in self._judged:
            nonsense = self._plausibility.fault(case, draft)
            faults = checks.faults(case, draft, functools.cache(lambda: self._cut(case, draft)))
            fault = nonsense or "; ".join(faults)
            self._judged[key] = Verdict("" if fault else draft, fault, is_nonsense=bool(nonsense))
        return self._judged[key]

    def _cut(self, case: Case, draft: str) -> CutDraft | None:
        return cut_draft(case.decoder_input, draft, self._pairs)

    def _mixed(self, texts: Sequence[Text], drafted: dict[int, str], request: Request) -> dict[int, Translation]:
        translator, model = self._translator, Recorded(self._answers, self.rulebook)
        places = [at for at, draft in drafted.items() if model.add(translator.jobs(texts[at], request), draft)]
        translator.suggester = Suggester(model, translator.progress, self._answers.model.name or "")
        try:
            return dict(zip(places, translator.translate([texts[at] for at in places], request), strict=True))
        finally:
            translator.suggester = None

    def _kept(self, case: Case, draft: str, chart: Translation, request: Request, named: dict[str, str]) -> Translation:
        sentence, source = case.decoder_input.sentence, chart.source
        places: dict[Derivation, list[Place]] = {}
        supported: set[Word] = set()
        if cut := self._cut(case, draft):
            pieces = Pieces(case, cut, self._pairs, named if request.traced else None)
            root, supported, places = pieces.root, pieces.supported, pieces.places
        else:
            root = case.decoder_input.step((0, len(sentence)), None, ONLY_THE_MODEL)
            root.write(self.rulebook.units(draft))
        detokenize.space_out(root.words, draft)
        features = confidence.string_features(case, draft, root.words, supported, chart)
        sure = confidence.chance(features, confidence.STRING_WEIGHTS)
        for word, own in zip(
            root.words, confidence.word_features(case, root.words, supported, chart, sure), strict=True
        ):
            word.confidence = confidence.chance(own, confidence.WORD_WEIGHTS)
        text = source[: len(source) - len(source.lstrip())] + draft + source[len(source.rstrip()) :]
        if request.explained:
            self._explain(root, sentence, places)
            root.translation = draft
            if chart.translation != text:
                reason = "the chart's own draft; a model's that passes the checks comes first"
                root.rivals.append(Rival(None, chart.translation.strip(), chart.translation, reason))
        others = [each for each in (chart.translation, *chart.alternatives) if each != text][: request.alternatives]
        trees = (format_tree(sentence),) if request.explained else ()
        return Translation(source, text, sure, (root,), trees, tuple(others))

    def _explain(self, root: Derivation, sentence: Sentence, places: dict[Derivation, list[Place]]) -> None:
        explain(root, sentence, self.rulebook)
        for step, found in places.items():
            step.examples = [each for place in found for each in self._evidence(place)]

    def _evidence(self, place: Place) -> list[Evidence]:
        return evidence(self.rulebook.db, StoredTemplate(Origin(*place).name, "", "", 1), self.rulebook.target, 1)
