"""Projects of at most 500 pairs, for fitting and measuring the defaults of a base with a background.

An application's strings are cut into runs of ten, which keeps a screen's strings together. Every other run is its last
release, and the rest are new. Mattermost Mobile is the corpus `small`, and so not among the applications.
"""

import zlib
from pathlib import Path
from typing import NamedTuple

from kb import KnowledgeBase, ReadOptions
from kb.formats.corpus import read_corpus

from .common import DATA, read_tsv, write_tsv

FITTED_ON = ("small", "weblate", "android", "i18next", "properties", "resx")
HELD_OUT = ("arb", "qt-ts", "fluent")
"""No default is fitted or chosen on these."""
PAIRS = 500
_RUN = 10

Pairs = list[tuple[str, str]]


class Project(NamedTuple):
    old: Pairs
    new: Pairs
    """Of a corpus, its `dev`."""


def project(name: str, language: str) -> Project:
    if (corpus := DATA / f"{name}-en-{language}").exists():
        runs = _runs(read_tsv(corpus / "train.tsv"))
        old, new = [pair for run in runs for pair in run][:PAIRS], read_tsv(corpus / "dev.tsv")
    else:
        found = read_corpus([next((DATA / "apps" / name).iterdir())], ReadOptions("en", language)).pairs
        runs = _runs([(pair.source, pair.target) for pair in found if (pair.source + pair.target).isprintable()])
        old, new = ([pair for run in runs[first::2] for pair in run][:PAIRS] for first in (0, 1))
    known = {source.lower() for source, _ in old}
    return Project(old, [pair for pair in dict(new).items() if pair[0].lower() not in known])


def _runs(pairs: Pairs) -> list[Pairs]:
    runs = [pairs[first : first + _RUN] for first in range(0, len(pairs), _RUN)]
    return sorted(runs, key=lambda run: zlib.crc32(run[0][0].encode()))


def base_of(name: str, language: str, folder: Path, background: bool = True) -> Path:
    """The base that has learned a project's last release. One that is there already is used as it is."""
    path = folder / f"{name}-{language}{'-background' * background}.db"
    if not path.exists():
        with KnowledgeBase(path) as base:
            if background and (problem := base.add_background(source="en", target=language).problem):
                raise RuntimeError(problem)
            pairs = write_tsv(path.with_suffix(".tsv"), project(name, language).old)
            base.import_files(pairs, options=ReadOptions("en", language, format="tsv", header=False, quoted=False))
    return path
