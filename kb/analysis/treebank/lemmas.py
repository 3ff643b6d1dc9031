"""The lemmas that a treebank teaches, kept in the folder of the parser trained on it."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

from ..text.forms import plain
from .conllu import Annotated
from .tags import ADJECTIVES, NOUNS, VERBS

LemmaTable = dict[str, dict[str, str]]
"""By tag and form, the lemmas that differ from their form. The empty tag has every word's likeliest lemma,
with an empty string for the word itself."""

_FILE = "lemmas.json"
_INFLECTED = (VERBS | NOUNS | ADJECTIVES | {"RBR", "RBS"}) - {"NNP"}


def learn_lemmas(sentences: Iterable[Annotated]) -> LemmaTable:
    counts: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for sentence in sentences:
        for word, given, tag in zip(sentence.words, sentence.lemmas, sentence.tags, strict=True):
            form = plain(word).lower()
            if given and form.replace("'", "").isalpha():
                lemma = plain(given).lower() if tag in _INFLECTED else form
                counts[tag, form][lemma] += 1
                counts["", form][lemma] += 1
    table: LemmaTable = {"": {}}
    for (tag, form), lemmas in sorted(counts.items()):
        lemma = lemmas.most_common(1)[0][0]
        if lemma != form:
            table.setdefault(tag, {})[form] = lemma
            table[""].setdefault(lemma, "")
        elif not tag:
            table[""][form] = ""
    return table


def write_lemmas(table: LemmaTable, folder: Path) -> None:
    (folder / _FILE).write_text(json.dumps(table, ensure_ascii=False, separators=(",", ":")), encoding="utf-8")


def read_lemmas(folder: Path) -> LemmaTable:
    """The table in a parser's folder; an empty one if the parser was made by other means."""
    path = folder / _FILE
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {"": {}}
