"""Takes out of a chart the rules that would carry a correction too far."""

from collections.abc import Mapping, Sequence

import numpy as np


def confine_corrections(
    patterns: np.ndarray,
    rules: np.ndarray,
    examples: np.ndarray,
    lemmas: Sequence[str],
    depends: Mapping[int, Mapping[str, str]],
) -> None:
    """What one correction alone shows of a word that it changed holds only beside the word that this depended on."""
    once = np.flatnonzero((rules["example"] >= 0) & (rules["frequency"] <= 1)) if depends else np.zeros(0, int)
    once = once[examples["taught"][rules["example"][once]] > 0]
    for rule, example_id in zip(once.tolist(), examples["id"][rules["example"][once]].tolist(), strict=True):
        partners = depends.get(example_id, {})
        alone = [at for at, lemma in enumerate(lemmas) if lemma in partners and partners[lemma] not in lemmas]
        if not alone:
            continue
        its = (patterns["first_rule"] <= rule) & (rule < patterns["first_rule"] + patterns["rule_count"])
        for start, end, gap_start, gap_end in patterns[its][["start", "end", "gap_start", "gap_end"]].tolist():
            if any(start <= at < end and not gap_start <= at < gap_end for at in alone):
                rules["banned"][rule] = True
