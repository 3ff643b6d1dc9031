"""A base's models of morphology and word order, and their form in the cache."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np

from ....analysis.lexicon.paradigms import Form
from ..language_model import NgramModel
from .connectors import Connector
from .inflection import Inflection
from .lemmas import Morphology
from .part_lexicon import PartLexicon
from .word_stock import WordPiece, WordStock

PREFIX = "morphology_"


@dataclass
class MorphologyModels:
    """These models are fitted to a snapshot of the examples, and later examples leave them alone."""

    order: np.ndarray
    morphology: Morphology
    lexicon: PartLexicon
    inflection: Inflection
    stock: WordStock
    connectors: Mapping[str, list[Connector]]
    capitalises_nouns: bool
    by_lemma: NgramModel
    by_class: NgramModel

    def arrays(self) -> dict[str, np.ndarray]:
        tables = {
            "counts": self.morphology.counts,
            "forms": self.morphology.forms,
            "is_compounding": self.morphology.splitter.is_compounding,
            "stock": self.stock,
            "connectors": self.connectors,
            "capitalises_nouns": self.capitalises_nouns,
        }
        arrays = {"order": self.order, "tables": np.frombuffer(json.dumps(tables).encode(), np.uint8)}
        arrays |= self.lexicon._asdict() | self.inflection._asdict()
        for name, model in (("lemma", self.by_lemma), ("class", self.by_class)):
            arrays |= {f"{name}_{field}": array for field, array in vars(model).items()}
        return {PREFIX + name: array for name, array in arrays.items()}


def from_arrays(cached: Mapping[str, np.ndarray]) -> MorphologyModels | None:
    arrays = {name.removeprefix(PREFIX): cached[name] for name in cached if name.startswith(PREFIX)}
    if not arrays:
        return None
    tables = json.loads(arrays["tables"].tobytes())
    *pieces, joints, hyphenated = tables["stock"]
    words, modifiers = ({lemma: list(map(WordPiece._make, rows)) for lemma, rows in each.items()} for each in pieces)
    return MorphologyModels(
        arrays["order"],
        Morphology(tables["counts"], list(map(Form._make, tables["forms"])), tables["is_compounding"]),
        PartLexicon(*(arrays[name] for name in PartLexicon._fields)),
        Inflection(*(arrays[name] for name in Inflection._fields)),
        WordStock(words, modifiers, joints, hyphenated),
        {tags: list(map(Connector._make, rows)) for tags, rows in tables["connectors"].items()},
        tables["capitalises_nouns"],
        *(NgramModel(*(arrays[f"{by}_{each.name}"] for each in fields(NgramModel))) for by in ("lemma", "class")),
    )
