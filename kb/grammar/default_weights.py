"""Reads `default_weights.tsv`, which has a column of weights for each kind of base. A dash is the first column's."""

import csv
import functools
from collections.abc import Mapping
from importlib import resources

PLAIN = "plain"
"""A base that is of no other kind. `benchmarks/default_weights.py` fits its weights."""
MORPHOLOGY = "morphology"
"""A base that has the models of word forms and order. `benchmarks/morphology_weights.py` fits its weights."""
WITH_PACKAGES = {"de": "background_de"}
"""An untuned base with packaged pairs, by its target. `benchmarks/background_weights.py` fits their weights."""
TABLE = "table"
"""A table that was loaded without its examples. `benchmarks/table_weights.py` fits its weights."""


@functools.cache
def default_weights(kind: str = PLAIN) -> Mapping[str, float]:
    """Every feature's weight, by name, in a base of this kind that has not been tuned."""
    lines = resources.files(__package__).joinpath("default_weights.tsv").read_text("utf-8").splitlines()
    rows = csv.DictReader(lines, delimiter="\t")
    return {row["feature"]: float(row[PLAIN] if row[kind] == "-" else row[kind]) for row in rows}


def kind_with_packages(language: str | None) -> str | None:
    """None for a language that has no weights of its own for packaged pairs."""
    return WITH_PACKAGES.get((language or "").partition("-")[0])
