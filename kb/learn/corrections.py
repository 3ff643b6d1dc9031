"""Generalises one correction into templates that outrank what was learned.

As they overrule the statistics, they are made with care. A slot is a noun phrase that the base already
translates as the correction does, and every template keeps words enough to stay near its sentence.
"""

from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from itertools import accumulate, groupby

from rapidfuzz.distance import Indel

from ..analysis.example import Example, Link
from ..analysis.lang import Language
from ..analysis.sentence import NO_CONSTITUENT, Sentence, Span
from ..store import lexicon
from ..templates.template import LEMMA, PHRASE, WORD, Condition, Output, Piece, Slot, Target, Template
from ..translate.decode.ranked import Ranking
from ..translate.derivation import Derivation
from ..translate.rules.conditions import NOUN_PHRASE_TAGS
from ..translate.rules.from_example import Cutter
from ..translate.rules.rulebook import Rulebook

MOST_SLOTS = 3
COMMON_SHARE = 0.03
"""A word in more of the examples than this says little about what a sentence is about."""
_CONTENT_TAGS = ("NN", "VB", "JJ", "RB", "UH", "FW")
_DISTINCTIVE = 4
"""A template with this many words is safe to match under any tag."""

Coupling = tuple[Span, Span]


def steady_slots(ranking: Ranking, target: str, links: Sequence[Link]) -> list[Coupling]:
    """The noun phrases, longest first, of which a likely translation stands once in the correction; and new names."""
    decoder_input = ranking.chart.decoder_input
    sentence, units = decoder_input.sentence, [unit.lower() for unit in decoder_input.rulebook.units(target)]
    spans = {(start, end) for tag, start, end, _ in sentence.phrases if tag in NOUN_PHRASE_TAGS}
    spans.update((at, at + 1) for at, tag in enumerate(sentence.tags) if tag in NOUN_PHRASE_TAGS or not tag)
    found: list[Coupling] = []
    for span in sorted(spans, key=lambda span: (span[0] - span[1], span)):
        is_plain = all(form.islower() or form.isalnum() for form in sentence.forms[slice(*span)])
        if span[1] - span[0] == len(sentence) or not is_plain or any(map(sentence.is_placeholder, range(*span))):
            continue
        image = _known_image(ranking.best_for(span), units, {unit for word, unit in links if span[0] <= word < span[1]})
        if not image and span[1] - span[0] == 1 and _is_new_name(ranking, span[0]):
            image = _new_image(span[0], target, links, decoder_input.rulebook)
        if image and not any(_overlap(span, other) or _overlap(image, seen) for other, seen in found):
            found.append((span, image))
    return found


def _known_image(translations: Sequence[Sequence[str]], units: list[str], linked: Set[int]) -> Span | None:
    """Where the best of some translations stands once; or a shorter one inside it, if that has all its links."""
    images = []
    for translation in translations:
        wanted = [unit.lower() for unit in translation]
        places = [at for at in range(len(units)) if wanted and units[at : at + len(wanted)] == wanted]
        images += [(places[0], places[0] + len(wanted))] if len(places) == 1 else []
    if not images:
        return None
    best = set(range(*images[0]))
    tight = [image for image in images if linked & best and linked & best <= set(range(*image)) <= best]
    return min(tight, key=lambda image: image[1] - image[0], default=images[0])


def _is_new_name(ranking: Ranking, position: int) -> bool:
    return not ranking.chart.seen[position] and ranking.chart.decoder_input.sentence.tags[position].startswith("NNP")


def _new_image(position: int, target: str, links: Sequence[Link], rulebook: Rulebook) -> Span | None:
    """The target words that a new word is linked to, less those at either end that the base knows from elsewhere."""
    linked = [unit for word, unit in links if word == position]
    words = rulebook.target.tokenize(target)
    ends = list(accumulate(len(rulebook.units(word)) for word in words.words))
    spans = {
        (start, end): form
        for start, end, form in zip([0, *ends], ends, words.forms, strict=False)
        if linked and start <= max(linked) and min(linked) < end
    }
    known = lexicon.link_counts(rulebook.db, (), spans.values())[2]
    new = [span for span, form in spans.items() if form not in known] or list(spans)
    return (new[0][0], new[-1][1]) if new else None


def confined(links: Sequence[Link], slots: Sequence[Coupling]) -> tuple[Link, ...]:
    """The links, changed so that each slot is linked to its own image and to nothing else."""
    kept = set(links)
    for (start, end), (low, high) in slots:
        kept = {(word, unit) for word, unit in kept if (start <= word < end) == (low <= unit < high)}
        linked = {unit for _, unit in kept}
        kept.update((end - 1, unit) for unit in range(low, high) if unit not in linked)
    return tuple(sorted(kept))


class Lesson:
    """`ranking` is how the base translated the sentence before."""

    def __init__(self, example: Example, ranking: Ranking, slots: Sequence[Coupling]) -> None:
        chart = ranking.chart
        self.sentence = example.source
        self.language = chart.decoder_input.rulebook.source
        self.cutter = Cutter(example, chart.decoder_input.rulebook.target)
        self.slots = slots
        self.before = ranking.derivation(traced=False)
        common = max(COMMON_SHARE * len(chart.index.examples), 5)
        self.unseen = {at for at, times in enumerate(chart.seen) if not times}
        self.content = {
            at for at, times in enumerate(chart.seen) if _is_content(self.sentence, at, self.language, times < common)
        }

    def templates(self) -> list[tuple[Template, Span, Span]]:
        """Each with its spans in the example."""
        whole = (0, len(self.sentence)), (0, len(self.cutter.example.symbols))
        found = {}
        for span, image in (whole, *self._changed_phrase(), *self._new_word()):
            if template := self._template(span, image):
                found[template] = (template, span, image)
        return list(found.values())

    def _changed_phrase(self) -> Iterator[Coupling]:
        """The smallest phrase that holds all that the correction changed, and two words of content."""
        words, units = self._changes(self.before)
        if not words:
            return
        spans = [(start, end) for _, start, end, _ in self.sentence.phrases] or [(min(words), max(words) + 1)]
        for start, end in sorted(spans, key=lambda span: span[1] - span[0]):
            holds_all = start <= min(words) and max(words) < end and end - start < len(self.sentence)
            if not holds_all or len(self.content.intersection(range(start, end))) < 2:
                continue
            image = {*units, *(unit for linked in self.cutter.units_of[start:end] for unit in linked)}
            low, high = min(image, default=0), max(image, default=-1) + 1
            if image and all(start <= word < end for linked in self.cutter.words_of[low:high] for word in linked):
                yield (start, end), (low, high)
                return

    def _changes(self, before: Derivation) -> tuple[set[int], set[int]]:
        """The source words whose translation changed, and the new target units."""
        words, units = set(), set()
        old = [word.text.lower() for word in before.words]
        new = [unit.lower() for unit in self.cutter.units()]
        for operation in Indel.editops(old, new):
            if operation.tag == "insert":
                units.add(operation.dest_pos)
                words.update(self.cutter.words_of[operation.dest_pos])
            else:
                step = before.words[operation.src_pos].step
                inner = {at for child in step.children for at in range(child.start, child.end)}
                words.update(self.content.intersection(range(step.start, step.end)) - inner)
        steady = {at for span, _ in self.slots for at in range(*span)}
        return words - steady, units

    def _new_word(self) -> Iterator[Coupling]:
        """A word that was copied for want of a translation, if nothing else could have given its units."""
        copied = {word.step.start for word in self.before.words if word.text == word.step.source and word.unknown}
        for at in sorted(copied & self.unseen & self.content):
            image = self.cutter.coupled(at, at + 1)
            if image and self._changes(self.before)[0] & self.content == {at}:
                yield (at, at + 1), image

    def _template(self, span: Span, image: Span) -> Template | None:
        is_whole = span[1] - span[0] == len(self.sentence)
        inside = [slot for slot in sorted(self.slots) if span[0] <= slot[0][0] and slot[0][1] <= span[1]]
        content = self.content.intersection(range(*span))
        slots: list[Coupling] = []
        for slot in inside[:MOST_SLOTS]:
            rest = content.difference(range(*slot[0]))
            if len(rest) >= (1 if is_whole and self.sentence.phrases else 2):
                slots.append(slot)
                content = rest
        # A sentence that is one word, or has no slot, is the correction itself.
        if is_whole and not slots and not any(map(self.sentence.is_placeholder, range(*span))) and len(content) < 2:
            return None
        template = self.cutter.template(span, image, slots, by_lemma=not is_whole)
        if template is None or template.selects_word:
            return template
        words = sum(piece.conditions[0].kind in (WORD, LEMMA) for piece in template.pieces)
        index = template.index if is_whole and words < _DISTINCTIVE else NO_CONSTITUENT
        return _merged(replace(template, index=index), self.language, bool(self.sentence.phrases))


def _is_content(sentence: Sentence, position: int, language: Language, is_uncommon: bool) -> bool:
    tag, form = sentence.tags[position], sentence.forms[position]
    if sentence.is_placeholder(position) or not any(map(str.isalpha, form)):
        return False
    if not tag:
        return is_uncommon
    return tag.startswith(_CONTENT_TAGS) and sentence.lemmas[position] not in language.auxiliaries | language.negations


def _overlap(one: Span, other: Span) -> bool:
    return one[0] < other[1] and other[0] < one[1]


def _merged(template: Template, language: Language, is_parsed: bool) -> Template:
    """Join runs of words into one piece, and let each slot take any noun phrase."""
    pieces: list[Piece] = []
    numbers = {}
    numbered = enumerate((piece.conditions[0] for piece in template.pieces), 1)
    for kind, run in groupby(numbered, key=lambda entry: entry[1].kind):
        if kind in (WORD, LEMMA):
            text = (" " if language.spaced else "").join(condition.value for _, condition in run)
            pieces.append(Piece((Condition(kind, text),)))
            continue
        for number, condition in run:
            loose = Condition(PHRASE, "NP") if is_parsed and condition.value in NOUN_PHRASE_TAGS else condition
            pieces.append(Piece((loose,)))
            numbers[number] = len(pieces)
    output: list[Output] = [
        Slot(numbers[item.piece]) if isinstance(item, Slot) else item for item in template.targets[0].output
    ]
    return replace(template, pieces=tuple(pieces), targets=(Target(tuple(output)),))
