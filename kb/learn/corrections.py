"""Generalises one correction into templates that outrank what was learned.

As they overrule the statistics, each keeps what the change depended on: a changed word keeps the word that the parse
ties to it, and a verb keeps its object. Only a subject, a pronoun or a name becomes a slot without more ado.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from ..analysis.example import Example
from ..analysis.sentence import NO_CONSTITUENT, Span
from ..analysis.tags import NOUN_PHRASE_TAGS
from ..grammar.rules.from_example import Cutter
from ..templates.template import (
    CATEGORY,
    CLASS,
    HEAD,
    LEMMA,
    PHRASE,
    TIES,
    WORD,
    Condition,
    Neighbour,
    Output,
    Piece,
    Slot,
    Target,
    Template,
)
from .post_edit import Coupling, PostEdit, overlap

MOST_SLOTS = 3
MOST_CHANGES = 3
"""A correction that changes more words of content than this counts as a rewording, and its parts are not pinned."""
LONGEST_PHRASE = 7
_NEAR = 3
"""Where the parse ties nothing to a word, it depends on the nearest word of content within this distance."""
_DISTINCTIVE = 4
"""A template with this many words is safe to match under any tag."""
_ANY_NOUN_PHRASE = (Condition(PHRASE, "NP"),)
_POSSESSIVE = (Condition(CATEGORY, "PRP$"),)

Slots = Mapping[Coupling, tuple[Condition, ...]]


class Candidate(NamedTuple):
    """A template with its spans in the example. One that `is_guess` needs stored pairs that bear it out."""

    template: Template
    span: Span
    image: Span
    is_guess: bool = False


class Partner(NamedTuple):
    """The word that another's translation depends on, and its place as the notation names it."""

    position: int
    place: int | str


class Lesson:
    """With `is_wide`, templates do not keep what a change depended on."""

    def __init__(self, example: Example, edit: PostEdit, is_wide: bool = False) -> None:
        self.sentence, self.edit, self.is_wide = example.source, edit, is_wide
        self.language, self.target = edit.rulebook.source, edit.rulebook.target
        self.cutter = Cutter(example, self.target)
        self.tester = edit.rulebook.tester(self.sentence)
        self.content = edit.content
        self._inner = {unit for start, end in edit.words for unit in range(start + 1, end)}
        self.changed = self._changed_words()
        self.partners = {at: partner for at in sorted(self.changed) if (partner := self._partner(at))}
        self.phrases = list(self._changed_phrases())

    def candidates(self) -> list[Candidate]:
        if self.edit.is_unchanged and not self.is_wide:
            return []
        found = list(self._sentences())
        if self.is_wide or self._is_local:
            words = [each for position in sorted(self.changed & self.content) for each in self._words(position)]
            worded = {unit for each in words for unit in range(*each.image)}
            for span, image in self.phrases:
                # Where words are inflected, the phrase says more than its new words do.
                is_needed = self.target.spaced or self.edit.new.intersection(range(*image)) - worded
                if is_needed and span[1] - span[0] < len(self.sentence) and self._stands_alone(span, image):
                    found += self._structure(span, image, dict.fromkeys(self._possessives(span), _POSSESSIVE))
            found += words
        return list({each.template: each for each in found}.values())

    def dependencies(self) -> dict[str, str]:
        """For each changed word of content and each verb with an object, the lemma of its partner.

        A word that the base could not translate has none, since any translation is better than a copy, and nor has a
        noun that only the dictionary knew. Nor have those of a long rewording, which mostly brings the project's terms
        and is worth more as plain evidence.
        """
        lemmas, tags, seen = self.sentence.lemmas, self.sentence.tags, self.edit.ranking.chart.seen
        if self.is_wide or self.edit.is_unchanged or not (self._is_local or len(lemmas) <= LONGEST_PHRASE):
            return {}
        words = {at for at in self.content if at in self.changed or not self.cutter.units_of[at]}
        words.update(at for at in (*self.changed, *self.tester.ties.obj) if tags[at].startswith("VB"))
        known = {at for at in words if seen[at] or (tags[at][:2] != "NN" and self.edit.rulebook.senses(lemmas[at]))}
        found = {lemmas[at]: lemmas[partner.position] for at in sorted(known) if (partner := self._partner(at))}
        for unit in sorted(self.edit.new):  # no word of an idiom or a compound gives all of it alone
            if len(sharing := sorted(self.content.intersection(self.cutter.words_of[unit]))) > 1:
                found |= {lemmas[at]: lemmas[sharing[at == sharing[0]]] for at in sharing}
        return found

    def _changed_words(self) -> set[int]:
        """Those linked to a new unit. A new unit without a link counts for the next word that has one."""
        words_of, changed = self.cutter.words_of, set[int]()
        for unit in self.edit.new:
            beside = (*words_of[unit:], *reversed(words_of[:unit]))
            worded = ([word for word in words if self.sentence.forms[word][0].isalpha()] for words in beside)
            changed.update(next(filter(None, worded), ()))
        return {at for at in changed if not self.sentence.is_placeholder(at)}

    def _partner(self, position: int) -> Partner | None:
        ties, tag = self.tester.ties, self.sentence.tags[position]
        options: list[tuple[int | None, int | str]] = [(ties.obj.get(position), "obj")]
        options.append((ties.noun.get(position), "noun"))
        if ties.noun.get(position - 1) == position:
            options.append((position - 1, -1))
        options += [(ties.verb.get(position), "verb"), (ties.subj.get(position), "subj")]
        if not tag.startswith("VB") or self.sentence.tags[ties.subj.get(position, position)] not in ("PRP", "NNP"):
            options += [(position + step, step) for far in range(1, _NEAR + 1) for step in (far, -far)]
        return next(
            (Partner(at, place) for at, place in options if at in self.content and not self._is_person(at, place)), None
        )

    def _is_person(self, position: int, place: int | str) -> bool:
        return place == "subj" and self.sentence.tags[position] == "NNP"

    def _sentences(self) -> Iterator[Candidate]:
        """The whole sentence. A subject takes any noun phrase only where two words of content are left."""
        sentence, whole = self.sentence, (0, len(self.sentence))
        ends = [sorted((at, partner.position)) for at, partner in self.partners.items() if not self.is_wide]
        needed = {at for first, last in ends for at in range(first, last + 1)}
        slots: dict[Coupling, tuple[Condition, ...]] = {}
        content = self.content
        for slot in sorted(self.edit.slots)[:MOST_SLOTS]:
            inside = set(range(*slot[0]))
            rest = content - inside
            if not rest or needed & inside:
                continue
            is_subject = not inside.isdisjoint(self.tester.ties.subj.values())
            if self.is_wide or (len(rest) > 1 and (is_subject or not sentence.phrases)):
                slots[slot] = _ANY_NOUN_PHRASE if sentence.phrases else (self.cutter.slot_condition(slot[0]),)
            elif len(inside) == 1 and sentence.tags[slot[0][0]] in ("PRP", "NNP"):
                slots[slot] = (Condition(CATEGORY, sentence.tags[slot[0][0]]),)
            content = rest if slot in slots else content
        # Without a slot it is the correction itself, unless it is a label that may stand in a longer text.
        is_label = len(content) > 1 and len(sentence) <= LONGEST_PHRASE and sentence.forms[-1][0].isalnum()
        if slots or any(map(sentence.is_placeholder, range(*whole))) or is_label:
            yield from self._structure(whole, (0, len(self.edit.units)), slots)

    def _changed_phrases(self) -> Iterator[Coupling]:
        """For each changed word, the least span that holds its partner and that no link leads out of."""
        spans: list[Span] = []
        for position, partner in self.partners.items():
            held = {position, partner.position, *(self.edit.guessed if position in self.edit.guessed else ())}
            start, end = min(held), max(held) + 1
            while (image := self._image(start, end)) and end - start <= LONGEST_PHRASE:
                words = [word for linked in self.cutter.words_of[slice(*image)] for word in linked]
                words += [at for span in spans if overlap(span, (start, end)) for at in range(*span)]
                if start <= min(words) and max(words) < end:
                    spans = [span for span in spans if not overlap(span, (start, end))] + [(start, end)]
                    break
                start, end = min(start, *words), max(end - 1, *words) + 1
        yield from ((span, image) for span in spans if (image := self._image(*span)))

    @property
    def _is_local(self) -> bool:
        """Whether the correction changed one phrase. The links of a wider rewording are too unsure to pin its parts."""
        changed = self.changed & self.content
        holding = [image for span, image in self.phrases if changed.issubset(range(*span))]
        strays = min((len(self.edit.new.difference(range(*image))) for image in holding), default=len(self.edit.new))
        return len(changed) <= MOST_CHANGES and strays <= 1

    def _stands_alone(self, span: Span, image: Span) -> bool:
        """Whether a phrase has a new translation of its own, and is not just inflected for this sentence."""
        content = self.content.intersection(range(*span))
        is_reworded = any(self.edit.new.intersection(self.cutter.units_of[at]) for at in content)
        verbs = [at for at, tag in enumerate(self.sentence.tags) if tag.startswith("VB") and at not in range(*span)]
        if not self.cutter.words_of[image[0]] and not all(self.cutter.units_of[at] for at in verbs):
            return False  # its first units may be those of a verb outside it
        is_linked = all(self.cutter.units_of[at] for at in content)
        # A new unit that lies outside may be its own, whatever the links say.
        return self.edit.new.issubset(range(*image)) and (is_reworded or (is_linked and not self.target.spaced))

    def _image(self, start: int, end: int) -> Span | None:
        """The units linked to a span, with the new ones beside them that have no link, and a verb's particle."""
        if not (image := self.cutter.project(start, end)):
            return None
        low, high = image
        words_of, units = self.cutter.words_of, self.edit.units
        while low - 1 in self.edit.new and not words_of[low - 1] and (end - start > 1 or low in self._inner):
            low -= 1
        while high < len(units) and not words_of[high]:
            is_last = not any(self.sentence.forms[word][0].isalpha() for words in words_of[high:] for word in words)
            is_its_own = high in self.edit.new and (high in self._inner or is_last)
            if not is_its_own and units[high] not in self._particles(end - 1):
                break
            high += 1
        return low, high

    def _particles(self, position: int) -> frozenset[str]:
        return self.target.verb_particles if self.sentence.tags[position].startswith("VB") else frozenset()

    def _possessives(self, span: Span) -> Iterator[Coupling]:
        """An idiom's owner varies with its subject, whether or not the translation names it."""
        for at in range(span[0] + 1, span[1] - 1):
            if self.sentence.tags[at] == "PRP$" and at not in self.changed:
                if image := self.cutter.coupled(at, at + 1):
                    yield (at, at + 1), image
                elif not self.cutter.units_of[at]:
                    yield (at, at + 1), (-1, -1)

    def _words(self, position: int) -> Iterator[Candidate]:
        """A word that has a translation of its own: beside its partner, and beside others of the partner's class."""
        span, partner = (position, position + 1), self.partners.get(position)
        image = self._own_image(position)
        if not image or not (partner or self.is_wide) or not self._is_replaced(position, image):
            return
        tests: list[Condition | None] = [None]
        if partner and not self.is_wide:
            is_tied = partner.place in TIES or (partner.place in (-1, 1) and not self.target.spaced)
            if not (is_tied and self._own_image(partner.position)):
                return  # the two make an idiom, or only happen to be near
            lemma = self.sentence.lemmas[partner.position]
            names = self.edit.rulebook.classes.of(lemma) if self.sentence.tags[partner.position][:2] == "NN" else ()
            tests = [Condition(LEMMA, lemma), *(Condition(CLASS, name) for name in dict.fromkeys(names))]
        for test in tests:
            is_guess = bool(test and test.kind == CLASS)
            if partner and partner.place == "obj" and (moved := self._moved_object(position, partner.position, image)):
                head = () if test is None else (test if is_guess else Condition(HEAD, test.value),)
                both = (position, moved[0][1]), (min(moved[1][0], image[0]), image[1])
                yield from self._structure(*both, {moved: (*_ANY_NOUN_PHRASE, *head)}, is_guess)
                continue
            context = (Neighbour(partner.place, (test,)),) if partner and test else ()
            for own, units in self._inflections(position, image):
                if template := self.cutter.template(span, units):
                    pieces = (Piece(own),) if own else ()
                    yield Candidate(replace(template, pieces=pieces, context=context), span, units, is_guess)

    def _is_replaced(self, position: int, image: Span) -> bool:
        """Whether a word's whole translation is new, and surely its own."""
        kept = [self.edit.units[unit] for unit in range(*image) if unit not in self.edit.new]
        is_sure = position not in self.edit.guessed and self._particles(position).issuperset(kept)
        return is_sure and self.edit.units[image[0]] not in self.target.verb_particles

    def _own_image(self, position: int) -> Span | None:
        """Whole words of the correction that this word gave, and no other did."""
        image = self._image(position, position + 1)
        if not image or any(word != position for words in self.cutter.words_of[slice(*image)] for word in words):
            return None
        return None if self.edit.new.intersection(self._inner, image) else image

    def _moved_object(self, verb: int, head: int, image: Span) -> Coupling | None:
        """The noun phrase after a verb, if its translation stands just before the verb's."""
        for tag, start, end, at in (*self.sentence.phrases, ("NP", head, head + 1, head)):
            if tag in NOUN_PHRASE_TAGS and start == verb + 1 and at == head:
                before = self.cutter.coupled(start, end)
                return ((start, end), before) if before and before[1] == image[0] else None
        return None

    def _inflections(self, position: int, image: Span) -> Iterator[tuple[tuple[Condition, ...], Span]]:
        """The conditions on a word's own form, each with the units that it then gives."""
        if self.target.spaced:  # its words may be inflected as the source's are
            yield (Condition(WORD, self.sentence.forms[position]),), image
        elif image[1] - image[0] > 1 and self.edit.units[image[1] - 1] in self._particles(position):
            yield (Condition(CATEGORY, self.sentence.tags[position]),), image
            yield (), (image[0], image[1] - 1)
        else:
            yield (), image

    def _structure(self, span: Span, image: Span, slots: Slots, is_guess: bool = False) -> Iterator[Candidate]:
        is_whole = span[1] - span[0] == len(self.sentence) and image[1] - image[0] == len(self.edit.units)
        has_particle = not self.target.verb_particles.isdisjoint(self.edit.units[slice(*image)])
        by_lemma = not (is_whole or self.target.spaced or has_particle)
        template = self.cutter.template(span, image, list(slots), by_lemma)
        if template is None or template.selects_word:
            return
        words = sum(piece.conditions[0].kind in (WORD, LEMMA) for piece in template.pieces)
        tested = {kind for each in slots.values() for kind, _ in each}
        is_open = is_whole and words < _DISTINCTIVE and len(self.content) - len(slots) < 2 and HEAD not in tested
        conditions = {slot[0][0]: each for slot, each in slots.items()}
        starts = [at for at in range(*span) if not any(start < at < end for (start, end), _ in slots)]
        pieces = [
            Piece(conditions.get(start, piece.conditions)) for start, piece in zip(starts, template.pieces, strict=True)
        ]
        merged = _merged(pieces, template.targets[0].output, self.language.spaced)
        yield Candidate(Template(template.index if is_open else NO_CONSTITUENT, *merged), span, image, is_guess)


def _merged(
    pieces: Sequence[Piece], output: Sequence[Output], spaced: bool
) -> tuple[tuple[Piece, ...], tuple[Target, ...]]:
    """Join each run of words into one piece."""
    merged: list[Piece] = []
    numbers = {}
    for kind, run in groupby(enumerate(pieces, 1), key=lambda entry: entry[1].conditions[0].kind):
        if kind in (WORD, LEMMA):
            text = (" " if spaced else "").join(piece.conditions[0].value for _, piece in run)
            merged.append(Piece((Condition(kind, text),)))
            continue
        for number, piece in run:
            merged.append(piece)
            numbers[number] = len(merged)
    renumbered = (Slot(numbers[each.piece]) if isinstance(each, Slot) else each for each in output)
    return tuple(merged), (Target(tuple(renumbered)),)
