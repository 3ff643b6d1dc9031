"""Make the README's screenshots from the starter corpus: `python scripts/screenshots.py [FOLDER]`."""

import asyncio
import html
import itertools
import re
import sys
import tempfile
from pathlib import Path

from rich.cells import cell_len
from textual.pilot import Pilot

from kb import KnowledgeBase
from kb.tui.app import CalqueApp

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
SIZE = (148, 36)
SENTENCE = "They are playing volleyball in the park."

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


def picture(app: CalqueApp) -> str:
    """The screen as an SVG that fetches nothing."""
    svg = app.export_screenshot(title=f"calque browse {app.base.path.name}", simplify=True)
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
            await _press(pilot, "slash", *"tag:VP", "enter")
            await _press(pilot, *["down"] * 4)
            (folder / "templates.svg").write_text(picture(app), encoding="utf-8")
            await _press(pilot, "f2")
            await _press(pilot, *SENTENCE, "enter")
            await _press(pilot, "right", "right")
            (folder / "translate.svg").write_text(picture(app), encoding="utf-8")


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else IMAGES
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "demo.db")
        with KnowledgeBase(path) as base:
            base.demo()
        asyncio.run(_photograph(path, folder))


if __name__ == "__main__":
    main()
