"""Learns a pair of languages from the packages once a machine, into a base in the cache that others copy from."""

import contextlib
import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock

from ..errors import StoreError
from ..progress import Progress
from ..store import examples, packaged
from ..store.database import Database
from ..user_cache import cache_folder
from .packages import Package

if TYPE_CHECKING:
    from ..learn.learner import Learner

LAYOUT = 1
"""Raise this when pairs are read, analysed or linked otherwise, so that each machine learns them again."""


def cached_base(packages: Sequence[Package], locales: tuple[str, str], learner: "Learner") -> Path:
    """The path of the cached base, named for all that decides what is learned. It may not exist yet."""
    read = [(each.sha256, *map(each.locale_for, locales)) for each in packages]
    analysers = [(each.language.code, each.parser) for each in (learner.source, learner.target)]
    digest = hashlib.blake2b(repr((LAYOUT, read, analysers)).encode(), digest_size=12).hexdigest()
    return cache_folder() / "background" / f"{learner.source.language.code}-{learner.target.language.code}-{digest}.db"


def is_learned(path: Path) -> bool:
    """Whether the cached base exists, is undamaged and has its pairs."""
    try:
        with opened(path) as db:
            return db.value("PRAGMA quick_check") == "ok" and packaged.is_present(db)
    except StoreError:
        return False


@contextlib.contextmanager
def opened(path: Path) -> Iterator[Database]:
    with contextlib.closing(Database(path)) as db, db.reading():
        yield db


def learn(
    path: Path, packages: Sequence[Package], locales: tuple[str, str], learner: "Learner", workers: int | None
) -> None:
    """Make the base at `path`, whole or not at all, unless another program does so meanwhile."""
    from ..learn.workers import worker_pool

    with FileLock(path.with_suffix(".lock")):
        if is_learned(path):
            return
        pairs = _pairs(packages, locales, learner.progress)
        learner.progress.notice(
            f"Learning {len(pairs):,} pairs of general vocabulary for {' to '.join(locales)}, once for this machine."
        )
        unfinished = path.with_suffix(".part")
        for suffix in ("", "-wal", "-shm", "-journal"):
            Path(f"{unfinished}{suffix}").unlink(missing_ok=True)
        with (
            contextlib.closing(Database(unfinished, create=True)) as db,
            worker_pool(len(pairs), workers) as pool,
            db.writing(),
        ):
            replace(learner, db=db, workers=pool).learn_examples(pairs)
        unfinished.replace(path)


def _pairs(packages: Sequence[Package], locales: tuple[str, str], progress: Progress) -> list[examples.StoredPair]:
    """A pair that several packages have is kept for each, since their agreeing counts."""
    from .catalogues import pairs_of

    pairs: list[examples.StoredPair] = []
    for package in progress.track("Reading catalogues", packages, len(packages)):
        for (source, target), times in pairs_of(package, *locales).items():
            pair = examples.StoredPair(len(pairs) + 1, source, target, file=package.label, times=times)
            pairs.append(pair._replace(background=examples.PACKAGED))
    return pairs
