"""Sentences to watch: a source a line, then its accepted translation and any ideal ones, with tabs between."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..files import FilePath, atomic_output, display_name, read_lines


class Case(NamedTuple):
    source: str
    accepted: str
    """Empty if none is accepted yet."""
    ideals: tuple[str, ...]
    line: int

    @property
    def wanted(self) -> list[str]:
        """What a translation should come close to."""
        return list(self.ideals) or [self.accepted] * bool(self.accepted)


def as_cell(text: str) -> str:
    """A text as the file can hold it."""
    return " ".join(filter(None, text.replace("\t", "\n").splitlines())).strip()


def read_cases(file: FilePath) -> list[Case]:
    """Blank lines, and those that begin with `//`, are skipped."""
    return _cases(read_lines(file), file)


def record(file: FilePath, translations: Mapping[str, str]) -> None:
    """Accept translations, by their sources. New sources go at the end, and every other line stays as it is."""
    if str(file) == "-":
        raise InputError("cannot be written back. Name a file to accept translations.", display_name(file))
    old = Path(file).read_bytes() if Path(file).exists() else b""
    lines = read_lines(file) if old else []
    cases = _cases(lines, file)
    for source, _, ideals, line in cases:
        if source in translations:
            lines[line - 1] = "\t".join([source, translations[source], *ideals])
    known = {case.source for case in cases}
    lines += [f"{source}\t{text}" for source, text in translations.items() if source not in known]
    ending = "\r\n" if b"\r\n" in old else "\n"
    with atomic_output(file) as stream:
        stream.write("".join(line + ending for line in lines).encode("utf-8", "replace"))


def _cases(lines: list[str], file: FilePath) -> list[Case]:
    cases = []
    for number, line in enumerate(lines, 1):
        if not line.strip() or line.startswith("//"):
            continue
        source, accepted, *ideals = map(str.strip, f"{line}\t".split("\t"))
        if not source:
            raise InputError(
                "has no source before its first tab. Write one, or delete the line.", display_name(file), number
            )
        if line.startswith(("<<<<<<< ", ">>>>>>> ")):
            raise InputError("has a conflict marker. Finish the merge.", display_name(file), number)
        cases.append(Case(source, accepted, tuple(filter(None, ideals)), number))
    return cases
