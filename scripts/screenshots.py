"""Make the docs' screenshots from the starter corpus: `python scripts/screenshots.py [FOLDER]`."""

import asyncio
import html
import itertools
import re
import sys
import tempfile
from pathlib import Path

from rich.cells import cell_len
from textual.pilot import Pilot
from textual.widgets import TextArea

from kb import KnowledgeBase
from kb.tui.app import CalqueApp
from kb.tui.review.app import ReviewApp

ROOT = Path(__file__).resolve().parents[1]
IMAGES = ROOT / "docs" / "images"
SIZE = (148, 36)
SENTENCE = "They are playing volleyball in the park."
TO_REVIEW = ("Tom bought a ukulele.", "Mary put the ukulele on the table.", "Where is my ukulele?")
MENDED = "汤姆买了一把四弦琴。"

_TEXT = re.compile(r'<text (class="[^"]*") x="([\d.]+)" (y="[\d.]+") textLength="([\d.]+)" ([^>]*)>([^<]*)</text>')
_FONTS = '"Fira Code", "DejaVu Sans Mono", Menlo, Consolas, "Noto Sans CJK SC", "PingFang SC"'


def _on_the_grid(element: re.Match[str]) -> str:
    """Rich sizes text by characters, which squeezes Chinese. Size each run by its cells instead."""
    style, x, y, length, clip, escaped = element.groups()
    text = html.unescape(escaped)
    cell, left, runs = float(length) / len(text), float(x), []
    for _, characters in itertools.groupby(text, lambda character: (cell_len(character), character.isspace())):
        run = "".join(characters)
        width = cell * cell_len(run)
        if run.strip():
            runs.append(f'<text {style} x="{left:.1f}" {y} textLength="{width:.1f}" {clip}>{html.escape(run)}</text>')
        left += width
    return "".join(runs)


def picture(app: CalqueApp, command: str) -> str:
    """The screen as an SVG that fetches nothing."""
    svg = app.export_screenshot(title=command, simplify=True)
    svg = re.sub(r"@font-face \{.*?\}|<!--.*?-->", "", svg, flags=re.DOTALL)
    svg = _TEXT.sub(_on_the_grid, svg.replace("font-family: Fira Code", f"font-family: {_FONTS}"))
    return "".join(f"{line.rstrip()}\n" for line in svg.split("\n") if line.strip())


async def _press(pilot: Pilot[None], *keys: str) -> None:
    await pilot.press(*keys)
    await pilot.pause(0.3)
    while pilot.app.workers:
        await pilot.pause(0.3)


async def _photograph(path: Path, folder: Path) -> None:
    app = CalqueApp(path)
    with app.base:
        async with app.run_test(size=SIZE) as pilot:
            await _press(pilot)
            (folder / "templates.svg").write_text(picture(app, "calque browse demo.db"), encoding="utf-8")
            await _press(pilot, "f2")
            await _press(pilot, *SENTENCE, "enter")
            await _press(pilot, "right", "right")
            (folder / "translate.svg").write_text(picture(app, "calque browse demo.db"), encoding="utf-8")


async def _photograph_review(path: Path, folder: Path) -> None:
    document = path.with_name("zh.po")
    unseen = (ROOT / "fixtures" / "unseen.tsv").read_text(encoding="utf-8").splitlines()
    sources = [*TO_REVIEW, *(line.split("\t")[0] for line in unseen[:20])]
    document.write_text("".join(f'msgid "{source}"\nmsgstr ""\n\n' for source in sources), encoding="utf-8")
    app = ReviewApp(path, lambda base: base.review(document))
    with app.base:
        async with app.run_test(size=SIZE) as pilot:
            await _press(pilot)
            await _press(pilot, "s", "s")
            await _press(pilot, "e")
            app.screen.query_one(TextArea).text = MENDED
            await _press(pilot, "enter")
            (folder / "review.svg").write_text(picture(app, "calque review demo.db zh.po"), encoding="utf-8")


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else IMAGES
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "demo.db")
        with KnowledgeBase(path) as base:
            base.demo()
        asyncio.run(_photograph(path, folder))
        asyncio.run(_photograph_review(path, folder))


if __name__ == "__main__":
    main()
