"""The stored pairs: looking into one, mending its links, finding the faulty ones and removing them."""

import functools
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from ..analysis.example import Example, Link
from ..errors import InputError
from ..store import examples, snapshots
from ..store.edits import Journal
from ..store.examples import StoredPair
from .base import Base
from .editing import remove_pairs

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


class Suspect(NamedTuple):
    """A stored pair that looks wrong. A higher `score` is worse."""

    id: int
    source: str
    target: str
    reason: str
    score: float
    file: str | None
    line: int | None


class Examples(Base):
    def example(self, example_id: int) -> ExampleDetail:
        """A stored pair with its links and trees."""
        from ..align.correspondence import format_interval
        from ..align.structure import align_structure, structure_method
        from ..align.tree import format_brackets

        with self._reading() as db:
            example, units, tree = _example_with_tree(self, example_id)
            source, pair, language = example.source, examples.pair(db, example_id), self._target
            method, parsed = structure_method(db.setting("structure")), units
            if method == "coupling":
                parsed = language.units(self._analyser("target").analyse([example.target])[0])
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
        brackets = format_brackets(
            align_structure(source, parsed if len(parsed) == len(units) else units, example.links, method),
            source,
            units,
        )
        return ExampleDetail(pair, source.words, units.words, example.links, brackets, nodes)

    def mend_links(self, example_id: int, links: Iterable[Link]) -> ExampleDetail:
        """Give an example other links, and learn its templates again. Relearning keeps them."""
        with self._editing("mend links", f"example {example_id}") as journal:
            set_links(self, journal, example_id, links)
        return self.example(example_id)

    def mend_interval(self, example_id: int, node: int, interval: str) -> ExampleDetail:
        """Give a node, by its place in `ExampleDetail.nodes`, another STC interval such as `1-3,5`."""
        from ..align.correspondence import parse_interval, relink

        with self._writing():
            example, units, tree = _example_with_tree(self, example_id)
            if not 0 <= node < len(tree):
                raise InputError(f"Example {example_id} has nodes 0 to {len(tree) - 1}, not {node}.")
            links = relink(example.source, example.links, tree[node], parse_interval(interval, len(units)))
            return self.mend_links(example_id, links)

    def audit(self, *, limit: int | None = 20) -> list[Suspect]:
        """The imported pairs that look wrong, the worst first."""
        from ..grammar.rules.rulebook import base_dictionary
        from ..learn.audit import Auditor

        with self._reading() as db:
            size, languages = examples.count(db), (self._source, self._target)
            read = functools.partial(examples.read, db)
            auditor = Auditor(read, size, *languages, base_dictionary(db, *languages), self._progress)
            found = sorted(auditor.findings(), key=lambda each: -each[1].score)[:limit]
            return [
                Suspect(pair.id, pair.source, pair.target, reason, round(score, 1), pair.file, pair.line)
                for example_id, (score, reason) in found
                if (pair := examples.pair(db, example_id))
            ]

    def check_pair(self, source: str, target: str) -> list[str]:
        """The checks that a translation fails: it is a copy, or its numbers, placeholders or negation differ."""
        from ..learn.checks import failed_checks

        with self._reading() as db:
            languages = self._source, self._target
            return failed_checks(db, languages[0].tokenize(source), languages[1].tokenize(target), languages)

    def remove_examples(self, ids: Iterable[int]) -> list[StoredPair]:
        """Forget pairs and what they taught, as one edit: all of them, or none. Returns them."""
        with self._writing():
            pairs = [_stored_pair(self, example_id) for example_id in dict.fromkeys(ids)]
            summary = f"{pairs[0].source} → {pairs[0].target}" if len(pairs) == 1 else f"{len(pairs)} pairs"
            with self._editing("remove examples", summary) as journal:
                remove_pairs(self, journal, pairs)
        return pairs


def _with_gaps(positions: tuple[int, ...]) -> list[int]:
    """The positions, with the first of each break between them."""
    return sorted({*positions, *(at + 1 for at in positions[:-1])})


def set_links(base: Base, journal: Journal, example_id: int, links: Iterable[Link]) -> None:
    example, units, _ = _example_with_tree(base, example_id)
    mended = tuple(sorted({(word, unit) for word, unit in links}))
    if not all(0 <= word < len(example.source) and 0 <= unit < len(units) for word, unit in mended):
        raise InputError(
            f"Example {example_id} has {len(example.source)} words and {len(units)} units; a link lies outside."
        )
    if mended != example.links:
        learner = base._learner()
        journal.changing("sentence_pairs", example_id)
        learner.unlearn([example])
        learner.learn_example(replace(example, links=mended))
        examples.mark_mended(base._db, example_id)
        snapshots.refresh(base._db, example_id)


def _stored_pair(base: Base, example_id: int) -> StoredPair:
    if pair := examples.pair(base._db, example_id):
        return pair
    raise InputError(f"{base.path} has no example {example_id}. `calque examples search` gives ids.")


def _example_with_tree(base: Base, example_id: int) -> tuple[Example, "Sentence", list["TreeNode"]]:
    from ..align.correspondence import corresponding_tree

    example = examples.get(base._db, _stored_pair(base, example_id).id)
    assert example is not None
    units = base._target.stored_units(example.target, example.symbols)
    return example, units, corresponding_tree(example.source, units, example.links)
