"""The semantic classes that a language has before a user loads any.

English nouns' are derived from WordNet by `scripts/build_classes.py`. The few of verbs and question words,
which the starter templates test, are model-written.
"""

import functools
from collections.abc import Mapping
from importlib import resources
from types import MappingProxyType


@functools.cache
def default_classes(language_code: str) -> Mapping[str, tuple[str, ...]]:
    """The names of the classes of each lower-case lemma. Empty for any language but English."""
    classes: dict[str, tuple[str, ...]] = {}
    if language_code == "en":
        files = (resources.files("kb.analysis") / "data" / name for name in ("classes-en.tsv", "verb-classes-en.tsv"))
        for line in "".join(file.read_text(encoding="utf-8") for file in files).splitlines():
            name, *lemmas = line.split()
            alone = (name,)  # shared by all the lemmas that have no other class
            for lemma in lemmas:
                classes[lemma] = classes.get(lemma, ()) + alone
    return MappingProxyType(classes)
