"""Stores a small base of the newest format, with every kind of edit, in tests/released/."""

import contextlib
import gzip
import tempfile
from pathlib import Path

from kb import KnowledgeBase

from . import every_edit
from .common import read_tsv, write_tsv

ROOT = Path(__file__).resolve().parents[1]
PAIRS = 60
CATALOGUE = r"""msgid ""
msgstr "Language: zh\nContent-Type: text/plain; charset=UTF-8\nPlural-Forms: nplurals=1; plural=0;\n"

msgctxt "verb"
msgid "Open"
msgstr "打开"

msgctxt "state"
msgid "Open"
msgstr "已打开"

msgid "%d file"
msgid_plural "%d files"
msgstr[0] "%d个文件"
"""


def file(name: str, text: str) -> Path:
    Path(name).write_text(text, encoding="utf-8")
    return Path(name)


def second_release(base: KnowledgeBase) -> None:
    base.add_placeholder(r"@@\w+@@")
    term = base.add_term("door", "门")
    base.remove_term(base.change_term(term.id, "door", "大门").id)
    base.add_to_class("bowed", ["erhu"])
    base.remove_examples([base.search_examples("My mother opened the fridge")[0].id])


def third_release(base: KnowledgeBase) -> None:
    base.load_templates(file("own.templates", "#giraffe: -> 长颈鹿\n"), replace=True)
    base.require_link("door", "门")
    base.forbid_link("the", "了")
    base.forbid_link("box", "盒子")
    base.release_link("box", "盒子")
    base.translate_document(file("en.json", '{"window": "Tom closed my window."}'), "zh.json")


def main() -> None:
    pairs = read_tsv(ROOT / "fixtures" / "starter.tsv")[:PAIRS]
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        with KnowledgeBase("base.db") as base:
            base.import_files(write_tsv(Path("pairs.tsv"), pairs), file("app.po", CATALOGUE), workers=1)
            every_edit.edit(base, Path())
            second_release(base)
            third_release(base)
            stored = ROOT / "tests" / "released" / f"format-{base.info().format}.db.gz"
        stored.write_bytes(gzip.compress(Path("base.db").read_bytes(), mtime=0))
    print(stored.relative_to(ROOT))


if __name__ == "__main__":
    main()
