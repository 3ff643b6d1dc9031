"""Styled text. Whatever a user or a base supplies goes through `plain`, so it is never read as markup."""

from collections.abc import Sequence

from textual.content import Content

from kb import Evidence, StoredTemplate
from kb.files import visible

MUTED = "$foreground-muted"
HEADING = "bold $text-primary"
TAG = "$text-primary"
TARGET = "$text-success"
MARK = "bold $text-accent"
DOUBT = "underline $text-warning"
SUGGESTED = "italic $text-primary"
FAULT = "bold $text-error"

ARROW = " -> "
_LONGEST = 4000


def plain(text: object, style: str = "") -> Content:
    """One line, with control characters made visible. Laying out more than a screenful would freeze the keys."""
    whole = str(text)
    shown = visible(whole if len(whole) <= _LONGEST else whole[:_LONGEST] + "…")
    return Content.styled(shown, style) if style else Content(shown)


def line(*parts: str | Content) -> Content:
    return Content("").join(plain(part) if isinstance(part, str) else part for part in parts)


def lines(*parts: str | Content) -> Content:
    return Content("\n").join(line(part) for part in parts)


def column(text: str | Content, width: int) -> Content:
    """Cut or padded to a width in cells, of which a Chinese character takes two."""
    content = line(text).truncate(width, ellipsis=True)
    return content.pad_right(width - content.cell_length)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 'es' if noun.endswith('s') else 's'}"


def marked(text: str, span: tuple[int, int], style: str = "") -> Content:
    start, end = span
    inside = f"«{text[start:end]}»" if start < end else ""
    return line(plain(text[:start], style), plain(inside, MARK), plain(text[end:], style))


def evidence(example: Evidence) -> Content:
    target = marked(example.target, example.target_span, TARGET)
    return lines(marked(example.source, example.source_span), line("  ", target))


def notation(stored: StoredTemplate) -> Content:
    if stored.disabled:
        return plain(stored.notation, f"strike {MUTED}")
    source, arrow, target = stored.notation.partition(ARROW)
    index, colon, conditions = source.partition(":")
    return line(plain(index + colon, TAG), conditions, plain(arrow, MUTED), plain(target, TARGET))


def provenance(stored: StoredTemplate) -> Content:
    if stored.origin == "suggested":
        return line(plain("suggested by the draft model", SUGGESTED), plain(f" · id {stored.id}", MUTED))
    facts = [stored.origin, f"frequency {stored.frequency:,}", f"id {stored.id}"]
    return line(plain("disabled · ", FAULT) if stored.disabled else "", plain(" · ".join(facts), MUTED))


def guides(parents: Sequence[int | None]) -> list[str]:
    """The branch lines before each node of a forest in preorder, given the index of each node's parent."""
    last_child = {parent: index for index, parent in enumerate(parents)}
    own: list[str] = []
    inherited: list[str] = []
    for index, parent in enumerate(parents):
        is_last = last_child[parent] == index
        own.append("" if parent is None else inherited[parent] + ("└ " if is_last else "├ "))
        inherited.append("" if parent is None else inherited[parent] + ("  " if is_last else "│ "))
    return own
