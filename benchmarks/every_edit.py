"""Makes one edit of each kind that the first release has: `python every_edit.py BASE`.

It uses the first release's API alone, and imports nothing from this folder, so that any release can run it.
"""

import sys
import tempfile
from pathlib import Path

from kb import KnowledgeBase

CORRECTION = "Tom let the cat out of the bag.", "汤姆说漏了嘴。"


def edit(base: KnowledgeBase, folder: Path) -> None:
    def file(name: str, text: str) -> Path:
        (folder / name).write_text(text, encoding="utf-8")
        return folder / name

    base.correct(*CORRECTION)
    base.load_glossary(file("terms.tsv", "window\t窗子\n"))
    written = base.add_template("#VP: 1:L=miss+2:NP -> 惦记+T(2)")
    base.change_template(written.id, "#VP: 1:L=miss+2:NP -> 想念+T(2)")
    base.load_templates(file("own.templates", "#zebra: -> 斑马\n"))
    first, second, third = base.templates(origin="learned", limit=3)
    base.disable_template(first.id)
    base.disable_template(second.id)
    base.enable_template(second.id)
    base.prefer_template(third.id)
    base.mend_links(1, base.example(1).links[1:])
    base.load_classes(file("classes.tsv", "violin\tbowed\ncello\tbowed\nviola\tbowed\n"))
    base.prune_class("bowed", ["viola"])
    rooms = (
        f"I booked {count} {room} rooms ." for count in ("two", "three", "four") for room in ("big", "small", "quiet")
    )
    induced = base.induce_classes(file("rooms.txt", "\n".join(rooms)))
    base.add_pattern_template(base.patterns()[0].id, "订房")
    base.name_class(induced[0].name, "kept")
    base.reject_class(induced[1].name)


if __name__ == "__main__":
    with KnowledgeBase(sys.argv[1]) as opened, tempfile.TemporaryDirectory() as scratch:
        edit(opened, Path(scratch))
