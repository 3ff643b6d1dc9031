"""Writing a translated page, and reading it again to see that nothing but its prose has changed."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...errors import InputError
from . import markdown_anchors as anchors
from .markdown_inline import references
from .markdown_page import FRONT_MATTER, HEADING_ID, Block, Page, Prose
from .markdown_pairing import Pairing, comparable
from .resource import LINE_BREAK, Span, splice

# Each attempt reads the whole page.
_MOST_ATTEMPTS = 25
_ITEM = re.compile(r"[ \t>]*+(?:([-+*])|\d{1,9}([.)]))(?=\s)")
_BLANK_LINE = re.compile(r"\n[ \t>]*+\n")
# What surrounds a text of each kind in the least page that can hold it.
_SURROUNDINGS = {"heading": "# x", "cell": "| x |\n|-|", "html": "<div>\nx\n</div>", "title": '!!! note "x"'}


@dataclass(eq=False)
class _Part:
    """A block of the result. It is the translator's, or else a copy of the source's."""

    page: Page
    block: Block
    original: Block | None
    """The source block that it translates."""
    before: str = ""
    """What lies between it and the part before."""
    texts: dict[Prose, str] = field(default_factory=dict)
    pin: str = ""
    """Keeps a heading's anchor."""
    marker: tuple[int, str] | None = None
    """Where a new item's bullet is, and the one that the translator's list has."""

    def text_of(self, prose: Prose) -> str:
        return self.texts.get(prose, prose.text)


def fits(prose: Prose, text: str) -> bool:
    """Whether a text in such a place is read again as that text, and as nothing more."""
    if prose.kind in ("yaml", "toml"):
        return True
    page = Page(_SURROUNDINGS.get(prose.kind, "x"), "", is_mdx=False)
    [place] = page.blocks[0].prose
    try:
        again = Page(splice(page.text, [(*place.span, page.written(place, text))]), "", is_mdx=False)
    except InputError:
        return False
    return len(again.blocks) == 1 and _is_as_planned(_Part(page, page.blocks[0], None, texts={place: text}), again, 0)


class PageWriter:
    """`changes` are by the source's prose, and `places` gives the translation's prose for the source's."""

    def __init__(self, source: Page, changes: Mapping[Prose, str], newline: str) -> None:
        self._source, self._changes, self._newline = source, dict(changes), newline
        self._left_out: set[Block] = set()
        self._target: Page | None = None
        self._pairing: Pairing | None = None
        self._places: dict[Prose, Prose] = {}
        self.refused: list[Prose] = []
        """The source's prose whose translation would have changed the page's structure."""

    def create(self, locale: str) -> str:
        """The source with its prose replaced."""
        self._locale = locale
        return self._checked()

    def update(self, target: Page, pairing: Pairing, places: Mapping[Prose, Prose], locale: str) -> str:
        """The translation with some prose replaced, and with the blocks that it lacks."""
        self._locale, self._target, self._pairing, self._places = locale, target, pairing, dict(places)
        return self._checked() if self._changes else target.text

    def _checked(self) -> str:
        """Give up the change nearest before the first block that comes out otherwise than planned, and try again."""
        for _ in range(_MOST_ATTEMPTS):
            parts, end = self._plan()
            self._keep_links(parts)
            text = "".join(self._written(part) for part in parts) + end
            if (fault := self._first_fault(parts, text)) is None:
                return text
            suspects = [*reversed(parts[: fault + 1]), *parts[fault + 1 :]]
            if not (culprit := next((part for part in suspects if part.original and self._is_changed(part)), None)):
                break
            self._give_up(culprit)
        self.refused += self._changes
        return (self._target or self._source).text

    def _is_changed(self, part: _Part) -> bool:
        return self._is_new(part) or any(
            each in self._changes for each in (part.original.prose if part.original else ())
        )

    def _is_new(self, part: _Part) -> bool:
        return bool(self._target) and part.page is self._source

    def _give_up(self, part: _Part) -> None:
        assert part.original is not None
        self.refused += [each for each in part.original.prose if self._changes.pop(each, None) is not None]
        self._left_out.add(part.original)

    def _first_fault(self, parts: Sequence[_Part], text: str) -> int | None:
        try:
            again = Page(text, self._source.name, (self._target or self._source).is_mdx)
        except InputError:
            return 0
        faults = (at for at, part in enumerate(parts) if at >= len(again.blocks) or not _is_as_planned(part, again, at))
        return next(faults, None if len(parts) == len(again.blocks) else len(parts))

    # The plan

    def _plan(self) -> tuple[list[_Part], str]:
        """The parts, and what follows the last."""
        page = self._target or self._source
        end = page.text[page.blocks[-1].end :] if page.blocks else page.text
        if not self._pairing:
            return [self._copy(at) for at in range(len(page.blocks))], end
        originals = {j: self._source.blocks[i] for i, j in self._pairing.partners.items()}
        texts = {self._places[prose]: text for prose, text in self._changes.items() if prose in self._places}
        runs = self._new_runs(self._pairing)
        parts = [self._copy(at) for at in runs.get(-1, ())]
        last_new = runs[-1][-1] if parts else None
        for j, block in enumerate(page.blocks):
            own = {prose: texts[prose] for prose in block.prose if prose in texts}
            parts.append(_Part(page, block, originals.get(j), _gap(page, j), own))
            if last_new is not None:
                parts[-1].before = self._gap_after(last_new, parts[-1])
            parts += map(self._copy, runs.get(j, ()))
            last_new = runs[j][-1] if j in runs else None
        parts += self._definitions(parts)
        self._fit_in(parts)
        return parts, end

    def _copy(self, at: int) -> _Part:
        block = self._source.blocks[at]
        texts = {prose: self._changes[prose] for prose in block.prose if prose in self._changes}
        return _Part(self._source, block, block, self._own_lines(_gap(self._source, at)), texts)

    def _new_runs(self, pairing: Pairing) -> dict[int, list[int]]:
        """The missing blocks, by the block that they follow. A run comes whole, once any of it is translated."""
        runs: dict[int, list[int]] = {}
        blocks = self._source.blocks
        defined: set[str] = self._target.labels if self._target else set()
        for i, after in sorted(pairing.missing.items()):
            is_defined = blocks[i].label in defined and not blocks[i].prose
            if blocks[i] not in self._left_out and not is_defined:
                runs.setdefault(after, []).append(i)
        return {
            j: run for j, run in runs.items() if any(each in self._changes for i in run for each in blocks[i].prose)
        }

    def _definitions(self, parts: Sequence[_Part]) -> Iterator[_Part]:
        """The source's definitions that new links and footnotes need, and that the translation lacks."""
        texts = (
            part.text_of(each) for part in parts for each in (part.block.prose if self._is_new(part) else part.texts)
        )
        needed = {label for text in texts for label in references(text)} - {part.block.label for part in parts}
        for at, block in enumerate(self._source.blocks):
            if block.label in needed and block not in self._left_out:
                part = self._copy(at)
                part.before = self._newline * 2
                yield part

    def _gap_after(self, new: int, part: _Part) -> str:
        """What parts a new block from the translator's next: their own gap, if it is of the kind that is needed."""
        following = self._source.blocks[new + 1 : new + 2]
        is_same = following and following[0].kind == part.block.kind
        wanted = self._own_lines(_gap(self._source, new + 1)) if is_same else self._newline * 2
        if part.block is part.page.blocks[0]:
            return wanted + part.before
        is_alike = _has_blank_line(wanted) == _has_blank_line(part.before)
        return part.before if is_alike or part.before.strip("> \t\r\n") else wanted

    def _fit_in(self, parts: Sequence[_Part]) -> None:
        """Part new blocks from what precedes them, and give new items the bullets of the list that they join."""
        for at, part in enumerate(parts):
            if self._is_new(part):
                place = self._source.blocks.index(part.block) if at and not self._is_new(parts[at - 1]) else None
                if not at:
                    part.before = ""
                elif place == 0 or (place and self._source.blocks[place - 1].kind != parts[at - 1].block.kind):
                    part.before = part.before if _has_blank_line(part.before) else self._newline * 2
        for order in (parts, parts[::-1]):
            bullets: dict[str, str] = {}
            for part in order:
                item = _ITEM.match(part.page.text, part.block.start, part.block.end)
                if " li " not in part.block.kind:
                    bullets.clear()
                elif item and not self._is_new(part):
                    bullets[part.block.kind] = item[0][-1]
                elif item and part.block.kind in bullets and not part.marker:
                    part.marker = item.end() - 1, bullets[part.block.kind]

    # Links

    def _keep_links(self, parts: Sequence[_Part]) -> None:
        """A link that is written now follows its heading. For any other, a heading that is written keeps its anchor."""
        headings = [part for part in parts if part.block.is_heading and part.block.prose]
        now = dict(zip(headings, anchors.slugs(part.text_of(part.block.prose[0]) for part in headings), strict=True))
        were = anchors.of_headings(self._source) | (anchors.of_headings(self._target) if self._target else {})
        named = {anchors.key(were[part.original]): part for part in reversed(headings) if part.original in were}
        fixed = {anchors.key(anchor) for part in parts for anchor in _explicit_anchors(part)}
        changed = [part for part in headings if part.texts and not _explicit_anchors(part, HEADING_ID)]
        path = Path(self._source.name)
        can_follow = not changed or anchors.spells_as_github(path)

        def followed(anchor: str) -> str:
            heading = named.get(anchors.key(anchor))
            if not heading or anchors.key(anchor) in fixed or anchors.key(anchor) == anchors.key(now[heading]):
                return anchor
            return next(
                iter(_explicit_anchors(heading, HEADING_ID)),
                now[heading] if can_follow or not heading.texts else anchor,
            )

        linked = anchors.linked_from_other_pages(path) if changed else set()
        for part in parts:
            for prose in part.block.prose if part.page is self._source else list(part.texts):
                if (text := anchors.relinked(part.text_of(prose), followed)) != part.text_of(prose):
                    part.texts[prose] = text
            if part.block.prose or part.block.label or part.block.kind.endswith("html_block"):
                linked.update(anchors.anchors_named(self._written(part)))
        wanted = {anchors.key(anchor): anchor for anchor in sorted(linked) if anchors.key(anchor) not in fixed}
        for part in changed:
            earlier = {anchors.key(were[block]) for block in (part.block, part.original) if block in were}
            lost = earlier.intersection(wanted) - {anchors.key(now[part])}
            if len(lost) == 1 and anchors.key(now[part]) not in wanted:
                part.pin = anchors.pin(part.page, wanted[lost.pop()])
            else:
                part.pin = "".join(f'<a id="{wanted[each]}"></a>' for each in sorted(lost))

    # The text

    def _written(self, part: _Part) -> str:
        page, block = part.page, part.block
        new: dict[Span, str] = {prose.span: page.written(prose, text) + part.pin for prose, text in part.texts.items()}
        if part.marker:
            new[part.marker[0], part.marker[0] + 1] = part.marker[1]
        if page is self._source and block.kind == FRONT_MATTER and (language := page.language):
            new[language.span] = self._locale if language.kind == "yaml" else f'"{self._locale}"'
        text = splice(page.text, [(*span, self._own_lines(each)) for span, each in new.items()], block.start, block.end)
        return part.before + (self._own_lines(text) if self._is_new(part) else text)

    def _own_lines(self, text: str) -> str:
        return text if not self._target and "\r" in text else LINE_BREAK.sub(self._newline, text)


def _is_as_planned(part: _Part, again: Page, at: int) -> bool:
    found = again.blocks[at]
    if found.kind != part.block.kind or len(found.prose) != len(part.block.prose):
        return False
    pairs = zip(part.block.prose, found.prose, strict=True)
    if any(_bare(part.texts[planned]) != _bare(read.text) for planned, read in pairs if planned in part.texts):
        return False
    is_reframed = part.pin or part.marker or found.kind == FRONT_MATTER
    return bool(is_reframed) or again.frame(found) == part.page.frame(part.block)


def _bare(text: str) -> str:
    """A text without its backslashes and link labels, which reading it again may remove or add."""
    return re.sub(r"\\|(?<=\])\[[^\[\]]*+\]", "", comparable(text))


def _gap(page: Page, at: int) -> str:
    return page.text[page.blocks[at - 1].end if at else 0 : page.blocks[at].start]


def _has_blank_line(gap: str) -> bool:
    return bool(_BLANK_LINE.search(LINE_BREAK.sub("\n", gap)))


_ANY_ANCHOR = re.compile(rf"""{HEADING_ID.pattern}|\b(?:id|name)=["']([^"'<>]++)|^\(([^()\s]++)\)=""")


def _explicit_anchors(part: _Part, pattern: re.Pattern[str] = _ANY_ANCHOR) -> list[str]:
    if part.block.kind.endswith(("fence", "code_block", "raw")):
        return []
    found = pattern.findall(part.page.text[part.block.start : part.block.end])
    return ["".join(groups) for groups in found]
