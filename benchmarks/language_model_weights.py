"""Fits the confidence of a language model's drafts on `dev`, for kb/translate/llm/confidence.py."""

from collections.abc import Sequence
from typing import Any
from unittest import mock

import numpy as np
from sacrebleu import sentence_chrf

from kb.analysis.lang import language_for
from kb.decode.confidence import logistic
from kb.translate.llm import confidence

from .common import DATA, read_tsv
from .language_model import CORPORA, base_of, recorded, served


def fitted(rows: np.ndarray, outcomes: Sequence[float]) -> np.ndarray:
    """Logistic regression by Newton's method, with a slight pull towards 0."""
    weights = np.zeros(rows.shape[1])
    for _ in range(20):
        chances = logistic(rows @ weights)
        curvature = (rows.T * chances * (1 - chances)) @ rows + np.eye(len(weights))
        weights += np.linalg.solve(curvature, rows.T @ (np.array(outcomes) - chances) - weights)
    return weights


def observed(corpus: str, part: str = "dev") -> list[tuple[confidence.Features, list[confidence.Features], Any, str]]:
    """For each draft that is kept: its features, those of its words, its translation and the translator's."""
    references = dict(read_tsv(DATA / corpus / f"{part}.tsv"))
    strings, words = [], []
    of_string, of_words = confidence.string_features, confidence.word_features
    with (
        mock.patch.object(confidence, "string_features", lambda *a: strings.append(of_string(*a)) or strings[-1]),
        mock.patch.object(confidence, "word_features", lambda *a: words.append(of_words(*a)) or words[-1]),
        served(base_of(corpus), recorded(corpus)) as base,
    ):
        kept = [each for each in base.translate_many(references, traced=False) if each.drafted_by]
    return [(*each, references[each[2].source]) for each in zip(strings, words, kept, strict=True)]


def matrix(rows: Sequence[confidence.Features]) -> np.ndarray:
    return np.array([list(row.values()) for row in rows], float)


def main() -> None:
    found = [(*row, language_for(corpus[-2:])) for corpus in CORPORA[:3] for row in observed(corpus)]
    rows = matrix([features for features, *_ in found])
    # Drafts are put in order by their chance of needing no edit, and that order is then scaled to foretell chrF.
    order = fitted(rows, [result.translation == reference for _, _, result, reference, _ in found])
    chrf = [sentence_chrf(result.translation, [reference]).score / 100 for _, _, result, reference, _ in found]
    bias, scale = fitted(np.column_stack((rows[:, 0], rows @ order)), chrf)
    weights = scale * order + bias * np.eye(len(order))[0]
    print("STRING_WEIGHTS =", dict(zip(found[0][0], weights.round(2).tolist(), strict=True)))
    words, is_held = [], []
    for (_, own, result, reference, language), sure in zip(found, logistic(rows @ weights), strict=True):
        words += [features | {"string": sure} for features in own]
        is_held += [word.text.lower() in language.split_units(reference.lower()) for word in result.words]
    print("WORD_WEIGHTS =", dict(zip(words[0], fitted(matrix(words), is_held).round(2).tolist(), strict=True)))


if __name__ == "__main__":
    main()
