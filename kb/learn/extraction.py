"""Reads Lü's templates off an example's bilingual tree: one for each phrase node, and one for each word in context.

Their tags are conditions, and they may have many slots or no words, so the general matcher applies them. Templates of
the shapes that the compiled table holds are counted in `grammar.py`.
"""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..align.tree import Node
from ..analysis.example import Example
from ..analysis.lang import Language
from ..analysis.sentence import NO_CONSTITUENT, Sentence
from ..grammar.rules.conditions import NOUN_PHRASE_TAGS
from ..grammar.rules.from_example import Cutter
from ..grammar.table.compiling import source_of
from ..store import templates
from ..store.templates import MOST_EXAMPLES, Place, TemplateRow
from ..templates.template import CATEGORY, WORD, Condition, Neighbour, Piece, Template

VARIABLE_TAGS = ("NN", "VB", "PRP", "JJ", "RB")
"""Words whose tags begin so become slots; other words stay in the template."""
MOST_PIECES = 10


@dataclass(slots=True)
class Tally:
    row: TemplateRow
    is_compiled: bool
    """Whether the compiled table has its like, so that it is counted here only to find a word's default."""
    count: int = 0
    places: list[Place] = field(default_factory=list)
    plain: tuple[str, str] | None = None
    """For a word's template with a context, the notation of the same without it."""

    def __reduce__(self) -> tuple[type["Tally"], tuple[object, ...]]:
        # Workers send millions of these, and pickling slots by name takes twice as long.
        return Tally, (self.row, self.is_compiled, self.count, self.places, self.plain)


@dataclass
class Harvest:
    """Templates with their counts, by the two sides of their notation."""

    tallies: dict[tuple[str, str], Tally] = field(default_factory=dict)
    _seen_once: dict[int, Place] = field(default_factory=dict)

    def gather(self, example: Example, tree: Node, source: Language, target: Language) -> None:
        counted: set[object] = set()
        for template, node in _templates(Cutter(example, target), tree):
            plain = self._count(template, example, node, source, counted)
            if template.selects_word and (context := _in_context(template, example.source, node.source[0])):
                self.tallies[self._count(context, example, node, source, counted)].plain = plain

    def merge(self, other: "Harvest", sparing: bool, known: Container[tuple[str, str]] = ()) -> None:
        """Take in a batch. With `sparing`, a template is kept only once it recurs."""
        for sides, tally in other.tallies.items():
            if own := self.tallies.get(sides):
                own.count += tally.count
                own.places += tally.places[: MOST_EXAMPLES - len(own.places)]
                continue
            if first := self._seen_once.pop(hash(sides), None):
                tally.count += 1
                tally.places = [first, *tally.places[: MOST_EXAMPLES - 1]]
            if tally.count > 1 or sides in known or not sparing:
                self.tallies[sides] = tally
            else:
                self._seen_once[hash(sides)] = tally.places[0]

    def word_sources(self) -> set[str]:
        return {tally.plain[0] for tally in self.tallies.values() if tally.plain}

    def worth_storing(self, known: Mapping[tuple[str, str], int], sparing: bool, has_table: bool) -> Iterator[Tally]:
        """`known` has the frequencies of stored templates. With `sparing`, contexts are left to word selection."""
        totals = dict(known)
        sources = self.word_sources()
        for sides, tally in self.tallies.items():
            if sides[0] in sources:
                totals[sides] = totals.get(sides, 0) + tally.count
        defaults: dict[str, tuple[str, str]] = {}
        for sides in sorted(totals, key=totals.__getitem__, reverse=True):
            defaults.setdefault(sides[0], sides)
        for tally in self.tallies.values():
            # A context is worth having only where it leads away from the word's default.
            is_idle = tally.plain is not None and (sparing or defaults[tally.plain[0]] == tally.plain)
            if not (is_idle or (tally.is_compiled and has_table)):
                yield tally

    def _count(
        self,
        template: Template,
        example: Example,
        node: Node,
        language: Language,
        counted: set[object],
    ) -> tuple[str, str]:
        sides = templates.sides(template)
        tally = self.tallies.get(sides)
        if tally is None:
            tally = self.tallies[sides] = Tally(
                templates.row_of(template, language, sides), source_of(template) is not None
            )
        if (sides, node.source) not in counted:
            counted.add((sides, node.source))
            tally.count += 1
            if len(tally.places) < MOST_EXAMPLES:
                tally.places.append((example.id, *node.source, *node.target))
        return sides


def _templates(cutter: Cutter, tree: Node) -> Iterator[tuple[Template, Node]]:
    sentence = cutter.example.source
    for node in tree.walk():
        start, end = node.source
        if start == end or node.target[0] == node.target[1]:
            continue
        if end - start == 1 and node.children:
            continue  # a word with unlinked neighbours in the target
        slots = [child for child in node.children if _is_slot(child, sentence)]
        fixed = end - start - sum(slot.source[1] - slot.source[0] for slot in slots)
        if len(slots) + fixed <= MOST_PIECES and not (end - start == 1 and sentence.is_placeholder(start)):
            template = cutter.template(node.source, node.target, [(slot.source, slot.target) for slot in slots])
            if template and (fixed or len(slots) > 1):
                yield _with_target_tags(template, node, slots), node


def _is_slot(node: Node, sentence: Sentence) -> bool:
    start, end = node.source
    if start == end or node.target[0] == node.target[1]:
        return False
    if end - start > 1:
        return bool(node.children) or node.tag in NOUN_PHRASE_TAGS
    return sentence.tags[start].startswith(VARIABLE_TAGS) and not sentence.is_placeholder(start)


def _with_target_tags(template: Template, node: Node, slots: Sequence[Node]) -> Template:
    """Where the target is parsed too, note as features the tags that the span and its slots have there."""
    if template.selects_word or not any(each.target_tag for each in (node, *slots)):
        return template
    features: list[tuple[str, tuple[str, ...]]] = [("target", (node.target_tag or NO_CONSTITUENT,))]
    if slots:
        features.append(("slots", tuple(slot.target_tag or NO_CONSTITUENT for slot in slots)))
    return replace(template, features=tuple(features))


def _in_context(template: Template, sentence: Sentence, position: int) -> Template | None:
    """Lü's conditions: the tag before the word, its own, and the next word that is no determiner."""
    tags = sentence.tags
    context = []
    if position and tags[position - 1]:
        context.append(Neighbour(-1, (Condition(CATEGORY, tags[position - 1]),)))
    for offset, at in enumerate(range(position + 1, min(position + 3, len(sentence))), 1):
        context.append(
            Neighbour(offset, (Condition(CATEGORY if sentence.is_placeholder(at) else WORD, sentence.forms[at]),))
        )
        if tags[at] not in ("DT", "PRP$"):
            break
    own = (Piece((Condition(CATEGORY, tags[position]),)),) if tags[position] else ()
    return replace(template, pieces=own, context=tuple(context)) if context else None
