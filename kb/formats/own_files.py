"""Which files below a folder are a project's own: not hidden, not ignored by git, not copies or others' code."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

from pathspec import GitIgnoreSpec

from ..files import display_name
from .table import formats_by_extension

_COPIES = frozenset(
    {"node_modules", "bower_components", "Pods", "Carthage", "vendor", "third_party", "third-party", "site-packages"}
    | {"venv", "build", "_build", "_site", "dist", "target", "obj", "DerivedData"}
)
_ENVIRONMENT_SIGNS = ("pyvenv.cfg", "conda-meta", "CACHEDIR.TAG")

_Rules = tuple[tuple[Path, GitIgnoreSpec], ...]
LeaveOut = Callable[[Path, str], None]
"""Hears of a file or a folder that is passed over, and why."""

IGNORED, COPY = "git ignores them", "they are built, or are others' code"


class LeftOut:
    """Gathers what is passed over, to name it once for each reason."""

    def __init__(self, most_named: int = 5) -> None:
        self._paths: dict[str, list[Path]] = {}
        self._most_named = most_named

    def __call__(self, path: Path, reason: str) -> None:
        if path.is_dir() or formats_by_extension(path):
            self._paths.setdefault(reason, []).append(path)

    def notices(self, folder: Path | None = None) -> list[str]:
        """Paths are named from `folder`."""
        notices = []
        for reason, paths in self._paths.items():
            names = [display_name(path.relative_to(folder) if folder else path) for path in paths[: self._most_named]]
            rest = f" and {len(paths) - len(names):,} more" if len(paths) > len(names) else ""
            notices.append(f"Left out, as {reason}: {', '.join(names)}{rest}")
        return notices


def own_files(folder: Path, leave_out: LeaveOut = lambda path, reason: None) -> list[Path]:
    """A project's own files in order. The folder itself counts as the project's, whatever it is called."""
    above: _Rules = ()
    real = folder.resolve()
    top = next((each for each in (real, *real.parents) if (each / ".git").exists()), real)
    for each in reversed(real.parents):
        above += _rules(each) if each.is_relative_to(top) else ()
    # A folder that git ignores whole was named on purpose.
    return sorted(_below(folder, real, () if _is_ignored(real, True, above) else above, leave_out))


def _below(folder: Path, real: Path, rules: _Rules, leave_out: LeaveOut) -> Iterator[Path]:
    rules += _rules(real)
    try:
        found = [each for each in os.scandir(folder) if not each.name.startswith((".", "~$"))]
    except OSError:
        return
    for each in sorted(found, key=lambda each: each.name):
        path, is_folder = folder / each.name, each.is_dir(follow_symlinks=False)
        if _is_ignored(real / each.name, is_folder, rules):
            leave_out(path, IGNORED)
        elif is_folder and (each.name in _COPIES or any(os.path.exists(path / sign) for sign in _ENVIRONMENT_SIGNS)):
            leave_out(path, COPY)
        elif is_folder:
            yield from _below(path, real / each.name, rules, leave_out)
        elif each.is_file():
            yield path


def _rules(folder: Path) -> _Rules:
    lines = []
    for name in (".git/info/exclude", ".gitignore"):
        if os.path.isfile(folder / name) and os.access(folder / name, os.R_OK):
            lines += (folder / name).read_text(encoding="utf-8-sig", errors="replace").splitlines()
    return ((folder, GitIgnoreSpec.from_lines(filter(_is_pattern, lines))),) if lines else ()


def _is_pattern(line: str) -> bool:
    """Git passes over a line that it cannot read."""
    try:
        GitIgnoreSpec.from_lines([line])
    except ValueError:
        return False
    return True


def _is_ignored(path: Path, is_folder: bool, rules: _Rules) -> bool:
    """The nearest file that speaks of a path decides."""
    for folder, spec in reversed(rules):
        verdict = spec.check_file(path.relative_to(folder).as_posix() + "/" * is_folder).include
        if verdict is not None:
            return verdict
    return False
