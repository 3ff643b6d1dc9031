"""General vocabulary from the translations of other open-source software."""

from dataclasses import dataclass, field, replace

from ..background import packages as pinned
from ..background.packages import BackgroundPackage, described, packages_for, pairs_in
from ..store import examples, packaged, weights
from .base import Base


@dataclass
class BackgroundReport:
    """What `add_background` did. `packages` are those whose pairs the base now has."""

    packages: list[BackgroundPackage] = field(default_factory=list)
    added: bool = False
    """False if the base stays as it was: it had them already, or none could be had."""
    problem: str | None = None
    """Why some or all of the packages are missing."""

    @property
    def pairs(self) -> int:
        return sum(package.pairs for package in self.packages)


class Background(Base):
    @property
    def has_background(self) -> bool:
        """Whether the base has pairs from `add_background`. False for a base that does not exist yet."""
        if self._languages() == (None, None):
            return False
        with self._reading() as db:
            return packaged.is_present(db)

    def background(self) -> list[BackgroundPackage]:
        """The packages whose pairs the base has; if it has none, those that `add_background` would learn."""
        with self._reading():
            locales = self._locales()
            return self._learned_packages() or [
                described(each, pairs_in(each, *locales)) for each in packages_for(*locales)
            ]

    def add_background(
        self, *, source: str | None = None, target: str | None = None, workers: int | None = None
    ) -> BackgroundReport:
        """Fetch and learn general vocabulary for the base's languages. With `target`, a missing base is created.

        What cannot be fetched is no error: there is a notice, and the report has the `problem`.
        """
        from ..background import fetching, learning

        if source or target:
            with self._writing((source, target)):
                pass
        with self._reading() as db:
            locales, learner, origin = self._locales(), self._learner(), packaged.origin(db)
        packages, problem = packages_for(*locales), None
        path = learning.cached_base(packages, locales, learner)
        if not packages:
            problem = f"no package has translations from {locales[0]} to {locales[1]}"
        elif path.stem != origin and not learning.is_learned(path):
            wanted, (packages, problem) = packages, fetching.fetch(packages, self._progress)
            if packages != wanted and len(packages) <= len(self._learned_packages()):
                packages = []  # the base keeps what it has, which is no less
            if packages:
                path = learning.cached_base(packages, locales, learner)
                learning.learn(path, packages, locales, learner, workers)
        if is_added := bool(packages) and path.stem != origin:
            with self._writing() as db, learning.opened(path) as learned:
                self._progress.stage("Copying general vocabulary")
                packaged.copy(learned, db)
                self._learn_beside_background(workers)
            self._warm_cache()
        report = BackgroundReport(self._learned_packages(), is_added, problem or None)
        if problem:
            some = "some of the " * bool(report.packages)
            self._progress.notice(f"Going on without {some}general vocabulary: {problem}.")
        return report

    def remove_background(self, *, workers: int | None = None) -> int:
        """Forget the pairs that `add_background` gave, and return their number. Every edit is kept."""
        with self._writing() as db:
            if count := sum(packaged.counts(db).values()):
                packaged.remove(db)
                self._learn_beside_background(workers)
        self._warm_cache()
        return count

    def _learned_packages(self) -> list[BackgroundPackage]:
        """One that an earlier Calque pinned has the licence of today's version, if that is still in the table."""
        by_name = {package.name: package for package in pinned.table()}
        with self._reading() as db:
            counts = [(*str(label).partition(" ")[::2], pairs) for label, pairs in packaged.counts(db).items()]
        return [
            described(by_name[name], pairs)._replace(version=version)
            if name in by_name
            else BackgroundPackage(name, version, "", 0.0, pairs, False)
            for name, version, pairs in counts
        ]

    def _learn_beside_background(self, workers: int | None) -> None:
        """The base's own pairs are linked again, and weights that were tuned to another background are dropped."""
        from ..learn.workers import worker_pool

        with worker_pool(examples.count(self._db), workers) as pool:
            learner = replace(self._learner(), workers=pool)
            learner.learn_afresh([])
        for model in weights.MODELS:
            weights.save(self._db, model, {})
        learner.tune()
