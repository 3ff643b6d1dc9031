"""How much of the translating is done by templates that are indexed by a real tag, and how large the table is."""

import sys
from collections.abc import Sequence
from pathlib import Path

from kb import Derivation, KnowledgeBase
from kb.analysis.sentence import NO_CONSTITUENT
from kb.templates.template import PHRASE

from .common import DATA, read_tsv, table


def is_typed(step: Derivation) -> bool:
    """Whether its template names no `X`, and its reason names no tag that failed."""
    assert step.template is not None
    template = step.template.template
    tags = {value for piece in template.pieces for kind, value in piece.conditions if kind == PHRASE}
    return NO_CONSTITUENT not in (template.index, *tags) and "other tags" not in step.reason


def shares(steps: Sequence[Derivation]) -> list[str]:
    parents = [step for step in steps if step.children]
    slotted, templated = [step for step in parents if step.template], [step for step in steps if step.template]
    rows = sum(isinstance(step.template.id, int) for step in templated if step.template)
    return [
        f"{sum(map(is_typed, slotted)) / len(slotted):.1%} of {len(slotted):,}",
        f"{1 - len(slotted) / len(parents):.1%} of {len(parents):,}",
        f"{rows / len(templated):.1%}",
        f"{rows / len(steps):.1%}",
    ]


def main() -> None:
    rows = []
    for path in map(Path, sys.argv[1:]):
        sources = [source for source, _ in read_tsv(DATA / path.stem / "test.tsv")[:400]]
        with KnowledgeBase(path) as base:
            rows.append((f"`{path.stem}`", *shares([step for text in sources for step in base.explain(text).steps])))
    table(("", "Typed, of steps with slots", "Joins, of steps with children", "Rows, of templates", "Of steps"), rows)


if __name__ == "__main__":
    main()
