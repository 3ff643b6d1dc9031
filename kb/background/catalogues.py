"""Reads the pairs of two languages from a wheel's catalogues, and nothing else in it."""

import re
import tempfile
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from ..errors import InputError
from ..formats.corpus import read_corpus, read_parallel
from ..formats.records import Pair, ReadOptions
from ..language_codes import parse_tag, same_language
from .packages import ENGLISH, Package

_LONGEST = 160
"""Characters of English. Longer texts take most of the time to learn, and teach little that the short ones do not."""
_MOST_COPIED = 0.15
"""Where more of a package's strings are the English itself, they were left untranslated."""
_WORD = re.compile(r"[^\W\d_]{2}")

Texts = Counter[tuple[str, str]]
"""How many entries have each source and translation."""


def pairs_of(package: Package, source: str, target: str) -> Texts:
    """Two languages other than English are joined by the entries that they share."""
    with zipfile.ZipFile(package.wheel) as wheel:
        sources, targets = (
            None if same_language(each, ENGLISH) else entries(wheel, package.catalogues, package.locale_for(each) or "")
            for each in (source, target)
        )
    if sources is None:
        return Counter((pair.source, pair.target) for pair in targets or ())
    if targets is None:
        return Counter((pair.target, pair.source) for pair in sources)
    # A plural's first form is its usual one.
    by_entry = {_entry(pair): pair.target for pair in reversed(targets)}
    firsts = {_entry(pair): pair.target for pair in reversed(sources)}
    return Counter((text, by_entry[entry]) for entry, text in reversed(firsts.items()) if entry in by_entry)


def _entry(pair: Pair) -> tuple[str, str | None]:
    return pair.source, pair.context


def paths_by_locale(wheel: zipfile.ZipFile, catalogues: str) -> dict[str, list[str]]:
    found = defaultdict(list)
    for path in sorted(wheel.namelist()):
        if match := re.fullmatch(catalogues, path):
            found[match["locale"]].append(path)
    return dict(found)


def entries(wheel: zipfile.ZipFile, catalogues: str, locale: str) -> list[Pair]:
    """The useful pairs from English to one of a wheel's locales."""
    pairs = [pair for pair in _read(wheel, paths_by_locale(wheel, catalogues), locale) if _is_useful(pair)]
    translated = [pair for pair in pairs if pair.source != pair.target]
    return pairs if len(pairs) - len(translated) <= _MOST_COPIED * len(pairs) else translated


def _is_useful(pair: Pair) -> bool:
    return len(pair.source) <= _LONGEST and "\n" not in pair.source and bool(_WORD.search(pair.source))


def _read(wheel: zipfile.ZipFile, paths: dict[str, list[str]], locale: str) -> Iterator[Pair]:
    """A catalogue that is not gettext's has keys, and its English lies beside it."""
    english = {PurePosixPath(path).parent: path for path in paths.get(ENGLISH, ())}
    options = ReadOptions(ENGLISH, parse_tag(locale).language)
    with tempfile.TemporaryDirectory(prefix="calque-") as folder:

        def copy(path: str, name: str) -> Path:
            """Under a name of its own, so that no path in a wheel decides where anything is written."""
            file = Path(folder, name + PurePosixPath(path).suffix)
            file.write_bytes(wheel.read(path))
            return file

        for path in paths.get(locale, ()):
            try:
                if path.endswith((".mo", ".po")):
                    yield from read_corpus([copy(path, "messages")], options).pairs
                elif beside := english.get(PurePosixPath(path).parent):
                    yield from read_parallel(copy(beside, ENGLISH), copy(path, options.target or ""), options).pairs
            except InputError:
                continue  # it is empty, or its header names another language than its folder
