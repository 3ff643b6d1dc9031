"""Builds kb/analysis/data/punctuation.tsv from the parts of CLDR that Babel does not ship.

Unpack Unicode's npm packages cldr-misc-full and cldr-segments-full, then:

    python scripts/build_punctuation.py cldr-misc-full cldr-segments-full
"""

import json
import sys
import unicodedata
from pathlib import Path

OUTPUT = Path(__file__).resolve().parents[1] / "kb" / "analysis" / "data" / "punctuation.tsv"
QUOTES = ("quotationStart", "quotationEnd", "alternateQuotationStart", "alternateQuotationEnd")
MARKS = ("COMMA", "SEMICOLON", "QUESTION MARK", "EXCLAMATION MARK", "FULL STOP")


def row(folder: Path, segments: Path) -> tuple[str, str, str]:
    def read(part: str) -> dict[str, str]:
        return json.loads((folder / f"{part}.json").read_bytes())["main"][folder.name][part]

    marks = [mark for mark in read("characters").get("punctuation", "") if unicodedata.name(mark, "").endswith(MARKS)]
    abbreviations = []
    if (file := segments / "segments" / folder.name / "suppressions.json").exists():
        listed = json.loads(file.read_bytes())["segments"]["segmentations"].get("SentenceBreak", {}).get("standard", [])
        abbreviations = sorted({word for each in listed if (word := each["suppression"][:-1]).isalpha()})
    return "".join(map(read("delimiters").__getitem__, QUOTES)), "".join(marks), " ".join(abbreviations)


def main(misc: Path, segments: Path) -> None:
    rows = {folder.name: row(folder, segments) for folder in sorted((misc / "main").iterdir())}
    lines = ["# From Unicode CLDR; see punctuation.LICENSE. Locale, quotation marks, stops and pauses, abbreviations."]
    for name, cells in rows.items():
        parent = name.rpartition("-")[0]
        if not parent or cells[:2] != rows.get(parent, ("", ""))[:2]:
            lines.append("\t".join([name, *cells]).rstrip("\t"))
    OUTPUT.write_text("\n".join(lines) + "\n", encoding="utf-8")
    OUTPUT.with_suffix(".LICENSE").write_bytes((misc / "LICENSE").read_bytes())


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
