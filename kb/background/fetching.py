"""Has pip download the pinned wheels, so that its index, proxy and certificates are the user's own.

Only wheels are taken, as pip would run a source distribution's code to read its name. Nothing is installed.
"""

import hashlib
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from ..progress import Progress
from .packages import Package

_SILENT_SECONDS = 15
"""How long an index may say nothing before it counts as unreachable."""
_MOST_FAILURES = 2
"""After this many in a row the fault is taken to be the index's, and no more is asked of it."""
_UNREACHABLE = re.compile(r"connection error|timed out|Max retries|ProxyError|SSLError", re.IGNORECASE)
_offline_until = 0.0
_OFFLINE_SECONDS = 60
"""So that a run over many languages waits for a dead network once."""


class NotFetched(Exception):
    """Its text says why."""


class Unreachable(NotFetched):
    """The index gave no answer."""


def fetch(packages: Sequence[Package], progress: Progress) -> tuple[list[Package], str]:
    """Download those that this machine lacks. Returns the ones that it now has, and why it lacks any others."""
    global _offline_until
    missing = [package for package in packages if not _is_sound(package.wheel, package)]
    problem, failures = "", 0
    if missing and time.monotonic() < _offline_until:
        problem = "the package index could not be reached a moment ago"
    elif missing:
        megabytes = sum(package.size for package in missing) / 1e6
        progress.notice(f"Downloading {', '.join(package.name for package in missing)} ({max(megabytes, 1):.0f} MB).")
        for package in progress.track("Downloading", list(missing), len(missing)):
            try:
                _download(package)
            except NotFetched as error:
                problem, failures = str(error), failures + 1
                if isinstance(error, Unreachable):
                    _offline_until = time.monotonic() + _OFFLINE_SECONDS
                if isinstance(error, Unreachable) or failures == _MOST_FAILURES:
                    break
            else:
                missing.remove(package)
                failures = 0
    return [package for package in packages if package not in missing], problem


def _is_sound(path: Path, package: Package) -> bool:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest() == package.sha256
    except OSError:
        return False


def _download(package: Package) -> None:
    try:
        package.wheel.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=package.wheel.parent) as folder:
            done = _pip_download(f"{package.name}=={package.version}", folder)
            wheels = list(Path(folder).glob("*.whl"))
            if not wheels and _UNREACHABLE.search(done.stdout):
                raise Unreachable("the package index that pip is set to cannot be reached")
            if not wheels:
                raise NotFetched(f"pip could not download {package.label}{_last_error(done.stdout)}")
            if not _is_sound(wheels[0], package):
                raise NotFetched(f"the index has another file for {package.label} than the one that is pinned")
            os.replace(wheels[0], package.wheel)
    except OSError as error:
        raise NotFetched(f"{package.wheel.parent}: {error.strerror}; CALQUE_CACHE_DIR names another folder") from None


def _pip_download(requirement: str, folder: str) -> "subprocess.CompletedProcess[str]":
    # -P keeps a `pip.py` in the user's folder from being run. Only at -vv does pip say why it found nothing.
    command = [sys.executable, "-P", "-m", "pip", "download", requirement, "--dest", folder, "-vv"]
    command += ["--only-binary", ":all:", "--no-deps", "--ignore-requires-python", "--no-input", "--no-cache-dir"]
    command += ["--retries", "0", "--timeout", str(_SILENT_SECONDS), "--disable-pip-version-check"]
    # These settings bind what is installed, and would refuse a wheel that is only read.
    unbound = {"PIP_CONSTRAINT": os.devnull, "PIP_REQUIRE_HASHES": "0", "PIP_REQUIRE_VIRTUALENV": "0"}
    return subprocess.run(
        command,
        env=os.environ | unbound,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        check=False,
    )


def _last_error(output: str) -> str:
    errors = re.findall(r"^ERROR: (.*)|(No module named pip)", output, re.MULTILINE)
    return f" ({''.join(errors[-1]).strip()[:200]})" if errors else ""
