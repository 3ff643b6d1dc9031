"""Takes out of a chart the rules that would carry a correction too far."""

from collections.abc import Mapping, Sequence

import numpy as np

SELDOM = 2
"""A rule that is seen no oftener, a correction included, rests on that correction."""


def confine_corrections(
    patterns: np.ndarray,
    rules: np.ndarray,
    examples: np.ndarray,
    lemmas: Sequence[str],
    depends: Mapping[int, Mapping[str, str]],
) -> None:
    """What rests on a correction, of a word that it changed, holds only beside the word that this depended on."""
    rare = np.flatnonzero((rules["example"] >= 0) & (rules["frequency"] <= SELDOM)) if depends else np.zeros(0, int)
    rare = rare[examples["taught"][rules["example"][rare]] > 0]
    for rule, example_id in zip(rare.tolist(), examples["id"][rules["example"][rare]].tolist(), strict=True):
        partners = depends.get(example_id, {})
        alone = [at for at, lemma in enumerate(lemmas) if lemma in partners and partners[lemma] not in lemmas]
        if not alone:
            continue
        its = (patterns["first_rule"] <= rule) & (rule < patterns["first_rule"] + patterns["rule_count"])
        for start, end, gap_start, gap_end in patterns[its][["start", "end", "gap_start", "gap_end"]].tolist():
            if any(start <= at < end and not gap_start <= at < gap_end for at in alone):
                rules["banned"][rule] = True
