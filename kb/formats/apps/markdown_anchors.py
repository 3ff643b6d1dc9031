"""The anchors of headings, which change with their words, and the links that name them."""

import itertools
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from urllib.parse import unquote

import regex

from .families import PAGES
from .markdown_inline import plain_text
from .markdown_page import HEADING_ID, Block, Page

_MOST_PAGES = 2_000
_ROOTS = ("docs", "doc", "content", "_docs", "pages")
# These drop accents and other scripts from an anchor, so GitHub's spelling of it would lead nowhere.
_OTHER_SPELLINGS = ("mkdocs.yml", "mkdocs.yaml", ".vitepress", "conf.py")
_BEFORE_ADDRESS = r"""(?:\]\(<?|\]: ++<?|\bhref=["'])"""
_OWN_LINK = re.compile(rf"""(?P<before>{_BEFORE_ADDRESS}#)(?P<anchor>[^\s()<>"']++)|`[^`]++`""")
_OTHER_LINK = re.compile(rf"""{_BEFORE_ADDRESS}([^\s()<>"'#:\]]++)#([^\s()<>"']++)""")


def slugs(headings: Iterable[str]) -> list[str]:
    """The anchors that GitHub, and most generators with it, make of a page's headings."""
    seen: Counter[str] = Counter()
    made = []
    for heading in headings:
        slug = regex.sub(r"[^\p{L}\p{M}\p{N}_\- ]", "", plain_text(heading).lower()).replace(" ", "-")
        made.append(f"{slug}-{seen[slug]}" if seen[slug] else slug)
        seen[slug] += 1
    return made


def of_headings(page: Page) -> dict[Block, str]:
    headings = [block for block in page.blocks if block.is_heading and block.prose]
    return dict(zip(headings, slugs(block.text for block in headings), strict=True))


def key(anchor: str) -> str:
    """What the spellings of an anchor by different generators have in common."""
    return "".join(filter(str.isalnum, unquote(anchor).lower()))


def anchors_named(text: str) -> list[str]:
    """The anchors of its own page that a text links to."""
    return [found["anchor"] for found in _OWN_LINK.finditer(text) if found["anchor"]]


def relinked(text: str, renamed: Callable[[str], str]) -> str:
    return _OWN_LINK.sub(
        lambda found: found["before"] + renamed(found["anchor"]) if found["anchor"] else found[0], text
    )


def pin(page: Page, anchor: str) -> str:
    """What follows a heading to give it an anchor: in the page's own dialect if it shows one, and else in HTML."""
    for block in page.blocks:
        found = HEADING_ID.search(page.text, block.start, block.end) if block.is_heading else None
        if found and found["id"]:
            opening = page.text[found.start() : found.start("id")]
            return f" {opening}{anchor}{' */' * ('*' in opening)}}}"
    is_hugo = re.search(r"\A\+\+\+|\{\{[<%]", page.text)  # which leaves HTML out
    return f" {{#{anchor}}}" if is_hugo else f'<a id="{anchor}"></a>'


def spells_as_github(path: Path) -> bool:
    return not any(os.path.exists(folder / name) for folder in _folders(path) for name in _OTHER_SPELLINGS)


def linked_from_other_pages(path: Path) -> set[str]:
    """The anchors of a page that the pages around it link to."""
    if not os.path.isfile(path):
        return set()
    folders = _folders(path)
    root = next((folder for folder in folders if folder.name in _ROOTS), folders[min(1, len(folders) - 1)])
    root = root if root.name in _ROOTS or (root / ".git").exists() else folders[0]
    pages = itertools.islice(_pages_below(root), _MOST_PAGES)
    links = (link for page in pages for link in _links(page, page.stat().st_mtime_ns))
    return {anchor for name, anchor in links if name == _page_name(str(path.absolute()))}


def _folders(path: Path) -> list[Path]:
    """The folders above a page, the nearest first, up to the top of its repository."""
    folders = list(path.absolute().parents)[:6]
    top = next((at for at, folder in enumerate(folders) if os.path.exists(folder / ".git")), len(folders))
    return folders[: top + 1]


def _pages_below(root: Path) -> Iterator[Path]:
    for folder, folders, files in itertools.islice(os.walk(root), _MOST_PAGES):
        folders[:] = sorted(name for name in folders if not name.startswith(".") and name != "node_modules")
        paths = (Path(folder, name) for name in sorted(files) if name.endswith(PAGES))
        yield from (path for path in paths if os.path.isfile(path) and os.access(path, os.R_OK))


@lru_cache(_MOST_PAGES)
def _links(page: Path, modified: int) -> list[tuple[str, str]]:
    """The page and the anchor that each link names. `modified` only keeps the cache fresh."""
    found = _OTHER_LINK.findall(page.read_text(encoding="utf-8", errors="replace"))
    return [(_page_name(os.path.normpath(page.parent / unquote(address))), anchor) for address, anchor in found]


def _page_name(address: str) -> str:
    """`guide`, for `guide.md`, `guide.html`, `guide/` and `guide/index.md` alike."""
    path = Path(address)
    name = path.name.partition(".")[0]
    return path.parent.name if name.lower() in ("index", "_index", "readme") else name
