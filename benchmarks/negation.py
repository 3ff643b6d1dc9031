"""How often a translation of `dev` adds or loses a negation, with the two features for it and without them.

A translation is wrong if the source and the translator agree on whether the sentence is negative, and it does not.
"""

import re
import sys
from pathlib import Path

from kb import KnowledgeBase
from kb.grammar import features

from .common import DATA, read_tsv, table

NEGATIVE = {
    "en": r"n[’']t\b|\b(not|cannot|no|never|none|nobody|nothing|nowhere|neither|nor|without)\b",
    "zh": r"[不没无未别勿]",
    "es": r"\b(no|nunca|jamás|nada|nadie|ni|ning[uú]n\w*|sin|tampoco)\b",
    "de": r"\b(nicht|kein\w*|nichts|nie|niemals|niemand|nein|ohne|weder)\b",
}


def is_negative(text: str, language: str) -> bool:
    return bool(re.search(NEGATIVE[language], text, re.IGNORECASE))


def main() -> None:
    rows = []
    for path in map(Path, sys.argv[1:]):
        language, pairs = path.stem[-2:], read_tsv(DATA / path.stem / "dev.tsv")
        agreed = [
            (text, is_negative(text, "en"))
            for text, other in pairs
            if is_negative(text, "en") == is_negative(other, language)
        ]
        sources, negatives = [text for text, _ in agreed], sum(wanted for _, wanted in agreed)
        row: list[object] = [path.stem, f"{len(agreed) - negatives}, {negatives}"]
        with KnowledgeBase(path) as base:
            for is_on in (True, False):
                with base._translating() as translator:
                    translator.weights[[features.ADDS_NEGATION, features.LOSES_NEGATION]] *= is_on
                drafts = (
                    is_negative(each.translation, language) for each in base.translate_many(sources, traced=False)
                )
                wrong = [wanted for (_, wanted), found in zip(agreed, drafts, strict=True) if wanted != found]
                row.append(f"{wrong.count(False)}, {wrong.count(True)}")
        rows.append(row)
    table(("Corpus", "Positive, negative sentences", "Added, lost", "The same without the features"), rows)


if __name__ == "__main__":
    main()
