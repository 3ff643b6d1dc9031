"""How long `sync` and `status` take on ten languages of Django's catalogues, with a tenth of the strings new."""

import contextlib
import shutil
import zipfile
from pathlib import Path

from translate.storage.pypo import pofile

from kb.background import fetching, packages
from kb.progress import SILENT

from .common import table, yardstick
from .running import calque, folder

LANGUAGES = ("de", "es", "fr", "it", "ja", "nl", "pl", "pt_BR", "ru", "zh_Hans")
APPLICATIONS = ("django/conf", "django/contrib/admin", "django/contrib/auth")


def django_project(root: Path) -> Path:
    [django] = [package for package in packages.table() if package.name == "django"]
    fetching.fetch([django], SILENT)
    shutil.rmtree(root, ignore_errors=True)
    with zipfile.ZipFile(django.wheel) as wheel:
        for name in (f"{app}/locale/{tag}/LC_MESSAGES/django.po" for app in APPLICATIONS for tag in ("en", *LANGUAGES)):
            catalogue = pofile(wheel.read(name))
            if "/en/" not in name:
                catalogue.units = [unit for at, unit in enumerate(catalogue.units) if at % 10 != 9]
            (root / name).parent.mkdir(parents=True)
            (root / name).write_bytes(bytes(catalogue))
    return root


def main() -> None:
    shutil.rmtree(clone := folder() / "django-clone", ignore_errors=True)
    with contextlib.chdir(django_project(folder() / "django")):
        calque("init", "--no-background")
        first = calque("sync")
        again, status = (min(calque(command) for _ in range(3)) for command in ("sync", "status"))
        with contextlib.chdir(shutil.copytree(".", clone, ignore=shutil.ignore_patterns("*.db*"))):
            cloned = min(calque("status") for _ in range(3))
        print(first.output)
    runs = {"The first `sync`": (first, 10), "`sync` with nothing to do": (again, 0.3), "`status`": (status, 0.2)}
    runs["`status` in a fresh clone"], unit = (cloned, 0.2), yardstick()
    rows = [(name, run.seconds, run.seconds / unit, limit) for name, (run, limit) in runs.items()]
    table(("", "seconds", "E", "at most"), rows)


if __name__ == "__main__":
    main()
