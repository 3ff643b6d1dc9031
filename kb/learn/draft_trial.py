"""Measures on held-out pairs whether a language model's drafts are best kept whole, mixed with the chart, or unused."""

import contextlib
import zlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..analysis.lang import Language
from ..analysis.parse.analyser import Analyser
from ..draft.answers import DraftCost
from ..draft.language_model import MIXED, UNUSED, WHOLE
from ..grammar.rules.decoder_input import DecoderInput, apply_constraints
from ..message import Message
from ..progress import Progress
from ..store import examples, snapshots
from ..store.database import Database
from ..translate.jobs import Request
from ..translate.llm.asker import USELESS, Asker
from ..translate.llm.drafter import Drafter, DraftVerdict
from ..translate.llm.mixing import Recorded
from ..translate.suggester import Suggester
from ..translate.translator import Translator
from .draft_tuning import Weights
from .metrics import score
from .selection import lists_without
from .tuning.held_out import own_ids

FEWEST, MOST = 30, 300
"""The fewest and the most pairs to measure on. The endpoint may charge for each."""
_SHARE = 5
"""At most one of so many of the base's pairs is held out."""
MARGIN = 1.0
"""The points of BLEU by which the mix must lead. Less may be chance, and a draft that is whole reads better."""
_REQUEST = Request(traced=False, remembers=False)


class Finding(NamedTuple):
    use: str
    weights: Weights
    """The weights of the mix, if that is the best use."""


class Trial:
    def __init__(
        self,
        db: Database,
        source: Analyser,
        target: Language,
        asker: Asker,
        dev: Sequence[tuple[str, str]],
        progress: Progress,
    ) -> None:
        """Without `dev`, some of the base's pairs are held out, from the chart and from what the model is shown."""
        self._db, self._asker, self._progress = db, asker, progress
        self._translator = Translator(db, source, target, progress)
        with db.reading():
            self._translator.refresh()
            pairs, self._set_aside = _held_out(db, source.language, dev)
        self._messages, self._references = list(pairs), list(pairs.values())
        self._drafter = Drafter(self._translator, asker.answers, self._set_aside)

    def cost(self) -> DraftCost:
        self._asker.count(self._drafting, self._messages, _REQUEST, cost := DraftCost())
        return cost

    def run(self) -> Finding | None:
        """Tells the user what it found. None if there was too little to measure."""
        verdicts = self._asker.ask(self._drafting, self._messages, _REQUEST)
        if any(each and each.fault == USELESS for each in verdicts):
            self._progress.notice("So the model will not be asked.")
            return Finding(UNUSED, {})
        if sum(bool(each and each.draft) for each in verdicts) < FEWEST:
            lack = "its drafts passed the checks" if self._messages else "the pairs can be held out"
            self._progress.notice(f"The draft model was not measured, as fewer than {FEWEST} of {lack}.")
            return None
        with self._without_held_out():
            self._progress.stage("Measuring the draft model")
            chart = [each.translation for each in self._translator.translate(self._messages, _REQUEST)]
            whole = [each.draft if each and each.draft else own for each, own in zip(verdicts, chart, strict=True)]
            inputs = self._with_drafts(verdicts)
            outputs = {UNUSED: chart, WHOLE: whole, MIXED: self._mixed(verdicts, inputs)}
            bleu = {use: score(each, self._references, self._translator.target).bleu for use, each in outputs.items()}
            # A mix that only gives the chart's drafts back is not worth paying for.
            use = MIXED if bleu[MIXED] > max(bleu[WHOLE], bleu[UNUSED]) + MARGIN else WHOLE
            use = UNUSED if bleu[use] < bleu[UNUSED] else use
            finding = Finding(use, self._tuned(inputs) if use == MIXED else {})
        outcome = {WHOLE: "its drafts are kept whole", MIXED: "they are mixed", UNUSED: "the model will not be asked"}
        self._progress.notice(
            f"On {len(chart)} held-out pairs, the model's drafts score {bleu[WHOLE]:.1f} BLEU kept whole and "
            f"{bleu[MIXED]:.1f} mixed with the chart, and the chart alone {bleu[UNUSED]:.1f}. So {outcome[use]}."
        )
        return finding

    @contextlib.contextmanager
    def _drafting(self) -> Iterator[Drafter]:
        with self._db.reading():
            yield self._drafter

    @contextlib.contextmanager
    def _without_held_out(self) -> Iterator[None]:
        from ..grammar.table import builder

        db, translator, aside = self._db, self._translator, self._set_aside
        with db.writing(), lists_without(db, translator.analyser.language, translator.target, aside):
            translator.forget_rules()
            translator.index = (
                builder.build(db, examples.last_id(db), aside) if aside else builder.load(db, snapshots.current(db))
            )
            yield

    def _with_drafts(self, verdicts: Sequence[DraftVerdict | None]) -> dict[int, DecoderInput]:
        """What to tune the mix on: the strings of one sentence that have a draft, by their places."""
        translator = self._translator
        model, sentences = Recorded(self._asker.answers, translator.rulebook), {}
        for at, (message, verdict) in enumerate(zip(self._messages, verdicts, strict=True)):
            jobs = translator.jobs(message, _REQUEST)
            if verdict and verdict.draft and len(jobs) == 1 and model.add(jobs, verdict.draft):
                sentences[at] = jobs[0].sentence
        inputs = [
            apply_constraints(each, translator.rulebook) for each in translator.analyser.parse([*sentences.values()])
        ]
        Suggester(model, self._progress).add_drafts(inputs, translator.index)
        return dict(zip(sentences, inputs, strict=True))

    def _mixed(self, verdicts: Sequence[DraftVerdict | None], inputs: dict[int, DecoderInput]) -> list[str]:
        """Each half is translated with weights that were tuned on the other."""
        from ..decode.confidence import Calibration
        from ..grammar.features import weight_vector

        texts = [""] * len(verdicts)
        for half in (0, 1):
            tuned = self._tuned({at: each for at, each in inputs.items() if at % 2 != half})
            self._translator.with_drafts = weight_vector(tuned.get("ranking", {})), Calibration.with_drafts({}, {})
            results = self._drafter.translate(self._messages[half::2], verdicts[half::2], _REQUEST, mixed=True)
            texts[half::2] = [each.translation for each in results]
        return texts

    def _tuned(self, inputs: dict[int, DecoderInput]) -> Weights:
        from .tuning.expected_bleu import tune

        if len(inputs) < FEWEST // 2:
            return {}
        references = [self._references[at] for at in inputs]
        return tune(list(inputs.values()), references, self._translator.index, self._progress)._asdict()


def _held_out(db: Database, language: Language, dev: Sequence[tuple[str, str]]) -> tuple[dict[Message, str], set[int]]:
    """The pairs to measure on, chosen by their text alone, and the ids of the base's pairs that have their sources."""
    if dev:
        pairs = {Message(source): target for source, target in dev if not own_ids(db, language, source)}
    else:
        own = (pair for pair in examples.pairs(db) if not pair.background)
        pairs = {Message(pair.source, pair.context, pair.plural): pair.target for pair in own}
    count = min(MOST, len(pairs) // (1 if dev else _SHARE))
    drawn = sorted(pairs, key=lambda message: zlib.crc32(message.text.lower().encode()))[: count * (count >= FEWEST)]
    return {message: pairs[message] for message in drawn}, {
        each for message in drawn for each in own_ids(db, language, message.text)
    }
