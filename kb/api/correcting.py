"""Teaching a sentence, and mending an example's links."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from ..analysis.example import Example, Link
from ..errors import InputError
from ..formats.records import Corpus
from ..progress import SILENT
from ..store import edits, examples, snapshots, templates
from ..store.edits import Journal
from ..store.examples import StoredPair
from ..store.templates import TAUGHT, StoredTemplate
from .editing import Editing

if TYPE_CHECKING:
    from ..align.correspondence import TreeNode
    from ..analysis.sentence import Sentence


class ExampleNode(NamedTuple):
    """A node of Wong's translation corresponding tree. Intervals count from 1, as in `1-3,5` or `∅`."""

    tag: str
    parent: int | None
    snode: str
    stree: str
    stc: str
    inverted: bool
    source: str
    target: str


class ExampleDetail(NamedTuple):
    """`links` pair positions in `words` and `units`, from 0. `brackets` is Lü's bilingual tree."""

    pair: StoredPair
    words: tuple[str, ...]
    units: tuple[str, ...]
    links: tuple[Link, ...]
    brackets: str
    nodes: list[ExampleNode]


class Correcting(Editing):
    def correct(self, source: str, target: str) -> list[StoredTemplate]:
        """Teach a translation. The sentence gives exactly that from now on; returns the templates it taught."""
        checked = Corpus()
        checked.add(source, target, "", 0)
        if checked.skipped:
            raise InputError(f"This correction cannot be learned: {checked.skipped[0].reason}.")
        source, target = checked.pairs[0].source, checked.pairs[0].target
        with self._editing("correction", f"{source} → {target}", (None, None)) as journal:
            pair = StoredPair(edits.next_id(self._db, "sentence_pairs"), source, target, TAUGHT)
            for old in examples.with_source(self._db, self._source.tokenize(source)):
                if old.origin == TAUGHT and old.source == source:  # a sentence has one correction
                    self._withdraw_correction(journal, old.id)
            return [self._find(template_id) for template_id in self._teach(journal, pair)]

    def example(self, example_id: int) -> ExampleDetail:
        """A stored pair with its links and trees."""
        from ..align.correspondence import format_interval
        from ..align.structure import align_structure
        from ..align.tree import format_brackets

        with self._reading() as db:
            example, units, tree = self._example(example_id)
            source, pair, language = example.source, examples.pair(db, example_id), self._target
        assert pair is not None
        nodes = [
            ExampleNode(
                node.tag,
                node.parent,
                format_interval(node.snode),
                format_interval(node.stree),
                format_interval(node.stc),
                node.inverted,
                source.excerpt(node.stree[0], node.stree[-1] + 1) if node.stree else "",
                language.join([units.words[at] if at in node.stc else "…" for at in _with_gaps(node.stc)]),
            )
            for node in tree
        ]
        brackets = format_brackets(align_structure(source, units, example.links), source, units)
        return ExampleDetail(pair, source.words, units.words, example.links, brackets, nodes)

    def mend_links(self, example_id: int, links: Iterable[Link]) -> ExampleDetail:
        """Give an example other links, and learn its templates again. Relearning keeps them."""
        with self._editing("mend links", f"example {example_id}") as journal:
            example, units, _ = self._example(example_id)
            mended = tuple(sorted({(word, unit) for word, unit in links}))
            if not all(0 <= word < len(example.source) and 0 <= unit < len(units) for word, unit in mended):
                raise InputError(
                    f"Example {example_id} has {len(example.source)} words and {len(units)} units; a link lies outside."
                )
            if mended != example.links:
                learner = self._learner()
                journal.changing("sentence_pairs", example_id)
                learner.unlearn([example])
                learner.learn_example(replace(example, links=mended))
                examples.mark_mended(self._db, example_id)
                snapshots.refresh(self._db, example_id)
        return self.example(example_id)

    def mend_interval(self, example_id: int, node: int, interval: str) -> ExampleDetail:
        """Give a node, by its place in `ExampleDetail.nodes`, another STC interval such as `1-3,5`."""
        from ..align.correspondence import parse_interval, relink

        with self._writing():
            example, units, tree = self._example(example_id)
            if not 0 <= node < len(tree):
                raise InputError(f"Example {example_id} has nodes 0 to {len(tree) - 1}, not {node}.")
            links = relink(example.source, example.links, tree[node], parse_interval(interval, len(units)))
            return self.mend_links(example_id, links)

    def _example(self, example_id: int) -> tuple[Example, "Sentence", list["TreeNode"]]:
        from ..align.correspondence import corresponding_tree

        example = examples.get(self._db, example_id)
        if example is None:
            raise InputError(f"{self.path} has no example {example_id}. `calque examples search` gives ids.")
        units = self._target.units(self._target.tokenize(example.target))
        return example, units, corresponding_tree(example.source, units, example.links)

    def _teach(self, journal: Journal, pair: StoredPair) -> list[int]:
        from ..learn.corrections import Lesson, confined, steady_slots
        from ..translate.rules.decoder_input import apply_constraints
        from ..translate.text.sentences import LONGEST

        learner = replace(self._learner(), progress=SILENT)
        item, lessons = learner.link_one(pair), []
        if 0 < len(item.source) <= LONGEST:
            with self._translating() as translator:
                translator.forget_rules()
                ranking = next(translator.rank([apply_constraints(item.source, translator.rulebook)]))
            slots = steady_slots(ranking, pair.target, item.links)
            item = replace(item, links=confined(item.links, slots))
            lessons = [(ranking, slots)]
        learner.learn_linked(item)
        journal.added("sentence_pairs", pair.id)
        snapshots.refresh(self._db)
        example, taught = examples.get(self._db, pair.id), []
        assert example is not None
        for ranking, slots in lessons:
            for template, span, image in Lesson(example, ranking, slots).templates():
                taught.append(self._store_template(journal, template, TAUGHT))
                templates.link_examples(self._db, [(taught[-1], pair.id, *span, *image)])
        return taught


def _with_gaps(positions: tuple[int, ...]) -> list[int]:
    """The positions, with the first of each break between them."""
    return sorted({*positions, *(at + 1 for at in positions[:-1])})
