"""Gets a model's drafts of some sentences, aligns them with the base's aligner, and cuts them."""

import functools
import math
from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING, Protocol

from ..analysis.example import Example, Link, target_symbols
from ..analysis.sentence import NUMBER, ORDERED, Sentence
from ..analysis.text.placeholders import pair_placeholders
from ..draft.cutting import Cut, completed, decompose, images
from ..errors import CalqueError
from ..grammar.rules.decoder_input import DecoderInput
from ..grammar.rules.rulebook import Rulebook
from ..grammar.rules.suggested import NAMES, AlignedDraft, Drafts
from ..progress import Progress
from ..store import lexicon

if TYPE_CHECKING:
    from ..draft.adapted import ScoredDraft
    from ..draft.memo import Memo
    from ..grammar.index.corpus_index import ExampleIndex

WITH_DRAFTS = "with_drafts_"
"""Begins the names under which a base stores the weights for translating with a model."""
TRUST_AS_IT_COMES = 0.4
"""How much the drafts of a model that was not adapted count."""
SHARPNESS = 1.0
"""Scales the model's log probabilities before they become the drafts' shares."""
LEAST_SHARE = 0.01
_SHORT_WORD = 3


class Model(Protocol):
    """What gives drafts of single sentences."""

    is_as_it_comes: bool
    memo: "Memo"

    def drafts(self, sentences: Sequence[str]) -> list[list["ScoredDraft"]]: ...


class Suggester:
    """Reads the base, so it belongs to the thread that does."""

    def __init__(self, model: Model, progress: Progress, name: str = "") -> None:
        self.model, self.name = model, name
        self._progress = progress
        self._is_broken = False
        self._trust = TRUST_AS_IT_COMES if model.is_as_it_comes else 1.0
        self._named: dict[str, str] = {}

    def add_drafts(self, decoder_inputs: Sequence[DecoderInput], index: "ExampleIndex") -> bool:
        """False if the model cannot be loaded, which is said once."""
        if self._is_broken:
            return False
        try:
            drafted = self.model.drafts([each.sentence.text for each in decoder_inputs])
        except CalqueError as error:
            self._progress.notice(f"Going on without the draft model. {error}")
            self._is_broken = True
            return False
        for each, drafts in zip(decoder_inputs, drafted, strict=True):
            each.drafts = self._aligned(each.sentence, drafts, each.rulebook, index.symbols.ids)
        return True

    def keep_names(self) -> None:
        if self._named:
            self.model.memo.write(NAMES, self._named)
            self._named.clear()

    def _aligned(
        self, sentence: Sentence, drafts: Sequence["ScoredDraft"], rulebook: Rulebook, known: Collection[str]
    ) -> Drafts | None:
        shares = _shares(drafts, sentence, rulebook)
        if not shares:
            return None
        aligned = [
            aligned_draft(sentence, rulebook.target.units(target), links, share, known)
            for (target, share), links in zip(shares.items(), linked(sentence, list(shares), rulebook), strict=True)
        ]
        return Drafts(aligned, math.exp(drafts[0].score / drafts[0].pieces), self._trust, self._named)


def linked(source: Sentence, targets: Sequence[Sentence], rulebook: Rulebook) -> list[set[Link]]:
    """The links from a sentence's words to the units of each of its drafts. A placeholder has only its twin."""
    from ..align.words import link_words

    # One sentence at a time, so that its translation does not depend on what else is translated with it.
    pairs, language = [(source, target) for target in targets], rulebook.target
    known = functools.partial(lexicon.link_counts, rulebook.db)
    found = link_words(pairs, rulebook.source, language, dictionary=rulebook.dictionary, known=known)
    return [_sure(links.units, source, language.units(target)) for target, links in zip(targets, found, strict=True)]


def _sure(links: Collection[Link], source: Sentence, units: Sentence) -> set[Link]:
    twins = pair_placeholders(source, units)
    copies = set(twins.values())
    sure = {(word, unit) for word, unit in links if unit not in copies and not source.is_placeholder(word)}
    sure |= set(twins.items())
    return sure | _last_two(sure, source, units)


def _shares(drafts: Sequence["ScoredDraft"], sentence: Sentence, rulebook: Rulebook) -> dict[Sentence, float]:
    """The drafts that are worth cutting. Those that keep the placeholders as they must be come before all others."""
    targets = [(rulebook.target.tokenize(draft.text), draft) for draft in drafts]
    targets = [(target, draft) for target, draft in targets if target.words]
    targets = [each for each in targets if _keeps_placeholders(sentence, each[0])] or targets
    if not targets:
        return {}
    # Scores are compared at one length, or a draft would gain by leaving a word out.
    means = [draft.score / draft.pieces for _, draft in targets]
    odds: dict[Sentence, float] = {}
    for (target, _), mean in zip(targets, means, strict=True):
        odds[target] = odds.get(target, 0) + math.exp(SHARPNESS * targets[0][1].pieces * (mean - max(means)))
    kept = {target: each for target, each in odds.items() if each >= LEAST_SHARE * sum(odds.values())}
    return {target: each / sum(kept.values()) for target, each in kept.items()}


def _keeps_placeholders(source: Sentence, target: Sentence) -> bool:
    one, other = (
        (
            sorted(word for at, word in enumerate(side.words) if side.is_placeholder(at) and side.forms[at] != NUMBER),
            [word for word, form in zip(side.words, side.forms, strict=True) if form == ORDERED],
        )
        for side in (source, target)
    )
    return one == other


def aligned_draft(
    source: Sentence, units: Sentence, sure: Collection[Link], share: float, known: Collection[str]
) -> AlignedDraft:
    twins = {unit: word for word, unit in pair_placeholders(source, units).items()}
    whole = completed(sure, (_hosts(source), _hosts(units)))
    symbols = list(target_symbols(units, set(twins)))
    first = symbols[0]
    if first.istitle() and first not in known and first.lower() in known and not source.words[0].islower():
        symbols[0] = first.lower()  # its capital only marks the start
    tree = list(decompose((0, len(source)), images(whole, len(source))))
    # The words alone, less what was joined to them, still serve where a pin cuts across a piece.
    bare = [Cut(span, image) for span, image in images(sure, len(source)).items() if span[1] - span[0] == 1]
    example = Example(0, source, units.text, tuple(symbols), tuple(sorted(whole)))
    draft = AlignedDraft([twins.get(at, symbol) for at, symbol in enumerate(symbols)], example, share, [])
    draft.cuts = [cut for cut in dict.fromkeys([*tree, *bare]) if all(_faults_absent(cut, draft, units))]
    return draft


def _last_two(links: Collection[Link], source: Sentence, units: Sentence) -> set[Link]:
    """A link for the one long word that each side has left, since the aligner often misses a verb that moves far."""
    words, targets = (
        [
            at
            for at, is_host in enumerate(_hosts(side))
            if is_host and len(side.words[at]) > _SHORT_WORD and all(link[number] != at for link in links)
        ]
        for number, side in enumerate((source, units))
    )
    return {(words[0], targets[0])} if len(words) == len(targets) == 1 else set()


def _hosts(sentence: Sentence) -> list[bool]:
    return [word[0].isalpha() and not sentence.is_placeholder(at) for at, word in enumerate(sentence.words)]


def _faults_absent(cut: Cut, draft: AlignedDraft, units: Sentence) -> Iterator[bool]:
    """A cut must write each of its placeholders once and no other, and keep the order of those filled by position."""
    source, outline = draft.example.source, draft.outline(cut)
    copies = [part for part in outline if isinstance(part, int)]
    yield sorted(copies) == sorted(filter(source.is_placeholder, cut.own))
    yield not (len(outline) == len(copies) == len(cut.own) == 1)  # the chart copies a placeholder anyway
    own = set(range(*cut.image)).difference(*(range(*image) for _, image in cut.slots))
    yield not any(
        units.is_placeholder(at) and units.forms[at] != NUMBER and isinstance(draft.units[at], str) for at in own
    )
    spans = [(part, part + 1) if isinstance(part, int) else part for part in outline if not isinstance(part, str)]
    ordered = [at for span in spans for at in range(*span) if source.forms[at] == ORDERED]
    yield ordered == sorted(ordered)
