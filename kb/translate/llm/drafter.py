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
from ...message.model import padded
from ...message.parts import branch_pairs
from ...store.examples import StoredPair
from ...store.templates import StoredTemplate
from ...writing import detokenize, punctuation
from .. import branches
from ..jobs import Job, Request
from ..suggester import Suggester
from ..trace import evidence, explain
from ..translator import Text, Translator
from . import checks, confidence
from .confidence import STRING_WEIGHTS, WORD_WEIGHTS
from .mixing import Recorded
from .own_pairs import ExampleSpans, OwnPairs
from .pieces import LONGEST, ONLY_THE_MODEL, CutDraft, DraftSteps, cut_draft
from .plausibility import Plausibility
from .questions import Asked, DraftCase, asked, asked_again

NO_ANSWER = "the reply had no translation of it"
_MOST_HELD = 20_000

Branch = tuple[DraftCase, str]
"""A string, or one branch of its choices, with its draft."""


class DraftVerdict(NamedTuple):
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
        self._asked: dict[Text, Asked | None] = {}
        self._cases: dict[Message | Sentence, DraftCase] = {}
        self._judged: dict[tuple[Message, str], DraftVerdict] = {}

    @functools.cached_property
    def _pairs(self) -> OwnPairs:
        return OwnPairs(self.rulebook, self._set_aside)

    @functools.cached_property
    def _plausibility(self) -> Plausibility:
        return Plausibility(self.rulebook, self._pairs)

    def verdicts(self, texts: Sequence[Text], request: Request) -> list[DraftVerdict | None]:
        """None for a text that the model is not asked for."""
        strings = self._asked_for(texts, request)
        found = iter(self._verdicts([each for each in strings if each], request))
        return [next(found) if each else None for each in strings]

    def translate(
        self, texts: Sequence[Text], verdicts: Sequence[DraftVerdict | None], request: Request, mixed: bool
    ) -> list[Translation]:
        """With `mixed`, a draft goes through the chart as a weak model's does. Otherwise it is kept word for word."""
        drafted = {
            at: self._branches(texts[at], verdict.draft, request)
            for at, verdict in enumerate(verdicts)
            if verdict and verdict.draft
        }
        results = self._mixed(texts, drafted, request) if mixed else {}
        rest = [at for at in range(len(texts)) if at not in results]
        results |= zip(rest, self._translator.translate([texts[at] for at in rest], request), strict=True)
        named: dict[str, str] = {}
        for at in rest:
            if (verdict := verdicts[at]) and verdict.draft and not mixed:
                results[at] = self._kept(drafted[at], verdict.draft, results[at], request, named)
            elif verdict:
                results[at] = replace(results[at], draft_fault=verdict.fault)
        if named:
            self._answers.memo.write(NAMES, named)
        return [results[at] for at in range(len(texts))]

    def _asked_for(self, texts: Sequence[Text], request: Request) -> list[Asked | None]:
        if len(self._asked) > _MOST_HELD:
            self._asked, self._cases, self._judged = {}, {}, {}
        new: dict[Text, Sequence[Message | Sentence]] = {}
        for text in (text for text in dict.fromkeys(texts) if text not in self._asked):
            parts: Sequence[Message | Sentence]
            parts = [text] if isinstance(text, Sentence) else branches.parts(branches.message_of(text), self.rulebook)
            jobs = (job for part in parts for job in self._translator.jobs(part, request))
            self._asked[text] = None
            if any(punctuation.has_words(job.sentence) and not _own_pair(job) for job in jobs):
                new[text] = parts
        self._cases_of([part for parts in new.values() for part in parts], request)
        self._asked |= {
            text: asked(branches.message_of(text), self._cases_of(parts, request)) for text, parts in new.items()
        }
        return [self._asked[text] for text in texts]

    def _cases_of(self, parts: Sequence[Message | Sentence], request: Request) -> list[DraftCase]:
        new = [part for part in dict.fromkeys(parts) if part not in self._cases]
        words = {part: self.rulebook.source.tokenize(part.text.strip()) for part in new if isinstance(part, Message)}
        if short := [part for part, sentence in words.items() if len(sentence) <= LONGEST]:
            words |= zip(short, self._translator.analyser.parse([words[part] for part in short]), strict=True)
        for part in new:
            sentence = part if isinstance(part, Sentence) else words[part]
            remembered = list(filter(None, map(_own_pair, self._translator.jobs(part, request))))
            decoder_input = apply_constraints(sentence, self.rulebook, pin_terms=False)
            self._cases[part] = DraftCase(decoder_input, self._pairs.closest(sentence), remembered)
        return [self._cases[part] for part in parts]

    def _branches(self, text: Text, draft: str, request: Request) -> list[Branch]:
        """A draft's whole sentences, each with its source, if it has choices. Otherwise the draft itself."""
        message, languages = branches.message_of(text), (self.rulebook.source.code, self.rulebook.target.code)
        pairs: list[tuple[Message | Sentence, str]] = [
            (Message(source.strip(), plural=form), target.strip())
            for (source, form), target in dict.fromkeys(branch_pairs(message, draft, *languages))
        ]
        parts, drafts = zip(*pairs or [(text if isinstance(text, Sentence) else message, draft)], strict=True)
        return list(zip(self._cases_of(parts, request), drafts, strict=True))

    def _verdicts(self, strings: Sequence[Asked], request: Request) -> list[DraftVerdict]:
        verdicts = [DraftVerdict(fault=NO_ANSWER, pending=each.question) for each in strings]
        for is_last in (False, True):
            waiting = {at: each.pending for at, each in enumerate(verdicts) if each.pending}
            for at, answer in zip(waiting, self._answers.known(list(waiting.values())), strict=True):
                if answer is not None:
                    verdicts[at] = self._judge(strings[at].message, answer.strip(), request)
                    if verdicts[at].fault and not is_last:
                        again = asked_again(strings[at].question, verdicts[at].fault, answer.strip())
                        verdicts[at] = verdicts[at]._replace(pending=again)
        return verdicts

    def _judge(self, message: Message, draft: str, request: Request) -> DraftVerdict:
        if (message, draft) not in self._judged:
            parts = self._branches(message, draft, request)
            nonsense = next(filter(None, (self._plausibility.fault(*part) for part in parts)), None)
            faults = [nonsense] if nonsense else []
            faults += checks.formal_faults(message, draft, self.rulebook.target.code)
            for case, text in () if nonsense else parts:
                faults += checks.disobedience(case, text, functools.cache(functools.partial(self._cut, case, text)))
            fault = "; ".join(dict.fromkeys(faults))
            self._judged[message, draft] = DraftVerdict("" if fault else draft, fault, is_nonsense=bool(nonsense))
        return self._judged[message, draft]

    def _cut(self, case: DraftCase, draft: str) -> CutDraft | None:
        return cut_draft(case.decoder_input, draft, self._pairs)

    def _mixed(
        self, texts: Sequence[Text], drafted: dict[int, list[Branch]], request: Request
    ) -> dict[int, Translation]:
        translator, model = self._translator, Recorded(self._answers, self.rulebook)
        places = [
            at
            for at, parts in drafted.items()
            if all(model.add(translator.jobs(case.decoder_input.sentence.text, request), text) for case, text in parts)
        ]
        translator.suggester = Suggester(model, translator.progress, self._answers.model.name or "")
        try:
            return dict(zip(places, translator.translate([texts[at] for at in places], request), strict=True))
        finally:
            translator.suggester = None

    def _kept(
        self, parts: Sequence[Branch], draft: str, chart: Translation, request: Request, named: dict[str, str]
    ) -> Translation:
        """The draft as it came, with its trace and its confidence."""
        cases, text = [case for case, _ in parts], padded(draft, chart.source)
        roots, each_supported = zip(*(self._derived(*part, request, named) for part in parts), strict=True)
        words, supported = [word for root in roots for word in root.words], set().union(*each_supported)
        sure = confidence.chance(confidence.string_features(cases, draft, words, supported, chart), STRING_WEIGHTS)
        for word, features in zip(words, confidence.word_features(cases, words, supported, chart, sure), strict=True):
            word.confidence = confidence.chance(features, WORD_WEIGHTS)
        if request.explained and chart.translation != text:
            reason = "the chart's own draft; a model's that passes the checks comes first"
            roots[0].rivals.append(Rival(None, chart.translation.strip(), chart.translation, reason))
        others = [each for each in (chart.translation, *chart.alternatives) if each != text][: request.alternatives]
        trees = tuple(format_tree(case.decoder_input.sentence) for case in cases if request.explained)
        return Translation(
            chart.source, text, sure, roots, trees, tuple(others), drafted_by=self._answers.model.name or ""
        )

    def _derived(
        self, case: DraftCase, draft: str, request: Request, named: dict[str, str]
    ) -> tuple[Derivation, set[Word]]:
        """A draft's derivation, and those of its words that the base supports."""
        sentence, pieces = case.decoder_input.sentence, None
        if cut := self._cut(case, draft):
            pieces = DraftSteps(case, cut, self._pairs, named if request.traced else None)
            root = pieces.root
        else:
            root = case.decoder_input.step((0, len(sentence)), None, ONLY_THE_MODEL)
            root.write(self.rulebook.units(draft))
        detokenize.space_out(root.words, draft)
        if request.explained:
            self._explain(root, sentence, pieces.places if pieces else {})
            root.translation = draft
        return root, pieces.supported if pieces else set()

    def _explain(self, root: Derivation, sentence: Sentence, places: dict[Derivation, list[ExampleSpans]]) -> None:
        explain(root, sentence, self.rulebook, self._translator.style)
        for step, found in places.items():
            step.examples = [each for place in found for each in self._evidence(place)]

    def _evidence(self, place: ExampleSpans) -> list[Evidence]:
        return evidence(self.rulebook.db, StoredTemplate(Origin(*place).name, "", "", 1), self.rulebook.target, 1)


def _own_pair(job: Job) -> StoredPair | None:
    """Another product's translation of a sentence is no exact match."""
    return job.memory_match.pair if job.memory_match and not job.memory_match.pair.background else None
