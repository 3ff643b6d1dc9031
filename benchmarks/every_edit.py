"""Makes one edit of each kind that the installed release has: `python every_edit.py BASE`.

It imports nothing from this folder, so that any release can run it.
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

from kb import KnowledgeBase

CORRECTION = "Tom let the cat out of the bag.", "汤姆说漏了嘴。"


def _written(folder: Path, name: str, text: str) -> Path:
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def edit(base: KnowledgeBase, folder: Path) -> None:
    """The edits of the first release."""
    file = partial(_written, folder)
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
    base.disable_template("e5")


def edit_further(base: KnowledgeBase, folder: Path) -> None:
    """The edits that the second release added."""
    base.correct("She opened the door.", "她推开了门。", reach="wide")
    base.correct("Break a leg!", "祝你好运！", reach="sentence")
    base.correct("Open", "已打开", context="state")
    base.correct("%d files", "%d 个文件", plural="other")
    base.change_term(base.add_term("bicycle", "单车").id, "bicycle", "脚踏车")
    base.remove_term(base.add_term("taxi", "计程车").id)
    base.add_to_class("bowed", ["erhu"])
    base.add_to_class("drink", ["kombucha"])
    base.add_placeholder(r"@@\w+@@")
    base.add_placeholder(r"§\w+§")
    base.remove_placeholder(r"§\w+§")
    base.load_templates(_written(folder, "learned.templates", "#okapi: -> 霍加狓\n"), as_learned=True)
    base.remove_examples([2, 3])


if __name__ == "__main__":
    with KnowledgeBase(sys.argv[1]) as opened, tempfile.TemporaryDirectory() as scratch:
        edit(opened, Path(scratch))
        if hasattr(opened, "add_term"):
            edit_further(opened, Path(scratch))
