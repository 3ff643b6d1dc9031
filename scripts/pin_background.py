"""Fills in the sizes, hashes and locales of `kb/background/packages.tsv`.

To add or upgrade a package, write its name, version, licence and catalogues there, with 0 for its size. Then run
`pip download --no-deps --only-binary :all: -d FOLDER NAME==VERSION` and `python scripts/pin_background.py FOLDER`.
Rows whose wheels are not in the folder stay as they are.
"""

import hashlib
import sys
import zipfile
from pathlib import Path

from kb.background import catalogues, packages
from kb.language_codes import same_language

FEWEST_PAIRS = 150
"""A locale with fewer is not worth a download."""


def pinned(package: packages.Package, folder: Path) -> packages.Package:
    stem = f"{package.name.replace('-', '_')}-{package.version}-"
    path = next((each for each in folder.glob("*.whl") if each.name.lower().startswith(stem)), None)
    if path is None:
        return package
    with zipfile.ZipFile(path) as wheel:
        counts = {
            locale: len({(pair.source, pair.target) for pair in catalogues.entries(wheel, package.catalogues, locale)})
            for locale in sorted(catalogues.paths_by_locale(wheel, package.catalogues))
            if not same_language(locale, packages.ENGLISH)
        }
    # A regional catalogue that was only begun would be chosen before its language's full one.
    most = {locale: max(n for other, n in counts.items() if same_language(locale, other)) for locale in counts}
    locales = {locale: count for locale, count in counts.items() if count >= max(FEWEST_PAIRS, most[locale] / 2)}
    data = path.read_bytes()
    return package._replace(size=len(data), sha256=hashlib.sha256(data).hexdigest(), locales=locales)


def main() -> None:
    rows = [packages.Package._fields]
    for package in (pinned(each, Path(sys.argv[1])) for each in packages.table()):
        rows.append((*map(str, package[:-1]), " ".join(f"{name}:{count}" for name, count in package.locales.items())))
    Path(packages.__file__).with_suffix(".tsv").write_text("".join("\t".join(row) + "\n" for row in rows), "utf-8")


if __name__ == "__main__":
    main()
