"""The inline codes of TMX and XLIFF, as tags such as `<g1>..</g1>` and `<x2/>`."""

import html
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Literal

from .parsing import Element, local_name

TAG = re.compile(r"</?g\d+>|<x\d+/>")
_CODE_POINT = re.compile("0*(10|[0-9a-f])?[0-9a-f]{1,4}", re.IGNORECASE)
_OPENERS = ("bpt", "bx", "sc")
_CLOSERS = ("ept", "ex", "ec")
_PHRASE_TAG = re.compile(r"(\{(?:\d+|[biu_^]{1,4})>|<(?:\d+|[biu_^]{1,4})\}|\{(?:\d+|j)\})")
_CONTAINERS = ("g", "pc", "hi")


@dataclass(slots=True)
class Code:
    """`id` matches a code across languages; `bond` ties a closing code to its opening one."""

    kind: Literal["open", "close", "single"]
    id: str | None
    bond: object
    native: str
    element: Element
    is_container: bool = False
    tag: str = ""
    parts: tuple[str | Element, ...] = ()
    """The text and the elements of a code that is not one element, such as protected text between two marks."""


Content = list[str | Code]


def read_content(element: Element, translatable: bool = True, phrase_tags: bool = False) -> Content:
    """The text and codes of a segment. A code whose partner is elsewhere stands alone.

    Where the segment is not `translatable`, only what a mark sets free is text. Phrase writes its tags as text.
    """
    if len(element) == 0 and translatable and not phrase_tags:
        return [element.text or ""]
    content = list(_walk(element, translatable)) or [""]
    if phrase_tags:
        content = [part for piece in content for part in _phrase_codes(piece, element)]
    waiting: dict[object, list[Code]] = {}
    for code in _codes(content):
        if code.kind == "open":
            waiting.setdefault(code.bond, []).append(code)
        elif code.kind == "close" and waiting.get(code.bond):
            opener = waiting[code.bond].pop()
            code.bond = opener.bond = object()
        else:
            code.kind = "single"
    for openers in waiting.values():
        for opener in openers:
            opener.kind = "single"
    return content


def _walk(parent: Element, translatable: bool = True) -> Iterator[str | Code]:
    for is_text, run in groupby(_marked(parent, translatable), key=lambda item: item[0]):
        parts = tuple(part for _, part in run if part != "")
        if is_text:
            for part in parts:
                yield from [part] if isinstance(part, str) else _inline(part)
        elif parts:
            native = "".join(part if isinstance(part, str) else "".join(part.itertext()) for part in parts)
            yield Code("single", None, object(), native, parent, parts=parts)


def _marked(parent: Element, translatable: bool) -> Iterator[tuple[bool, str | Element]]:
    """The text and the children of an element, each with whether it is to be translated."""
    marks: dict[str | None, bool] = {None: translatable}  # those that are open, the innermost last
    yield translatable, parent.text or ""
    for element in parent:
        name, before = local_name(element), [*marks.values()][-1]
        if name == "sm" and element.get("translate") in ("yes", "no") and element.get("id"):
            marks[element.get("id")] = element.get("translate") == "yes"
        elif name == "em" and element.get("startRef"):
            marks.pop(element.get("startRef"), None)
        now = [*marks.values()][-1]
        if name or (before and now):
            yield (before and now) or (name == "mrk" and element.get("translate") == "yes"), element
        yield now, element.tail or ""


def _inline(element: Element) -> Iterator[str | Code]:
    name, get = local_name(element), element.get
    if not name:
        # A DTD that is never read may define the entities of HTML.
        yield html.unescape(element.text) if element.tag.__name__ == "Entity" else ""
    elif name == "cp":
        yield chr(int(get("hex"), 16)) if _CODE_POINT.fullmatch(get("hex", "")) else ""
    elif name in ("sm", "em") or get("mtype") == "x-sdl-deleted":
        pass
    elif name == "mrk" and get("mtype") != "protected" and get("translate") is None:
        yield from _walk(element)
    elif (name in _CONTAINERS and (element.text or len(element))) or (name == "mrk" and frees_text(element)):
        yield Code("open", get("x") or get("id"), element, name, element, is_container=True)
        yield from _walk(element, get("translate") != "no")
        yield Code("close", None, element, name, element, is_container=True)
    else:
        kind: Literal["open", "close", "single"]
        kind = "open" if name in _OPENERS else "close" if name in _CLOSERS else "single"
        bond = get("startRef") or get("rid") or get("i") or get("id")
        yield Code(kind, get("x") or get("id"), bond, "".join(element.itertext()), element)


def frees_text(element: Element) -> bool:
    """Whether a mark, or one inside an element, says that its text is to be translated after all."""
    return any(mark.get("translate") == "yes" for mark in element.iter("{*}mrk", "{*}sm"))


def _phrase_codes(piece: str | Code, segment: Element) -> Iterator[str | Code]:
    """Phrase's `{1>..<1}`, `{b>..<b}` and `{2}`."""
    for at, part in enumerate(_PHRASE_TAG.split(piece) if isinstance(piece, str) else [piece]):
        if at % 2 and isinstance(part, str):
            name = part.strip("{}<>")
            kind: Literal["open", "close", "single"]
            kind = "open" if part.endswith(">") else "close" if part.startswith("<") else "single"
            yield Code(kind, name, name, part, segment, parts=(part,))
        else:
            yield part


def _codes(content: Content) -> list[Code]:
    return [piece for piece in content if isinstance(piece, Code)]


def has_text(content: Content) -> bool:
    return any(isinstance(piece, str) and piece.strip() for piece in content)


def has_subflow(content: Content) -> bool:
    """Whether a code holds text of its own, such as a picture's description."""
    return any(not code.parts and code.element.findtext("{*}sub", "").strip() for code in _codes(content))


def detached(content: Content) -> str | Content:
    """Content that keeps no part of the XML tree alive. A text without codes is only its string."""
    for code in _codes(content):
        code.element, code.parts = None, ()
    return content if _codes(content) else _joined(content)


def tagged_texts(source: Content, target: Content) -> tuple[str, str]:
    """Both sides as text, with a code numbered alike on each. Sets every code's `tag`."""
    if _codes(source) or _codes(target):
        _number(source, target)
    return _joined(source), _joined(target)


def _joined(content: Content) -> str:
    return "".join(piece if isinstance(piece, str) else piece.tag for piece in content)


def _new_tag(code: Code, number: int) -> str:
    return f"<g{number}>" if code.kind == "open" else f"<x{number}/>"


def _number(source: Content, target: Content) -> None:
    text = "".join(piece for piece in source + target if isinstance(piece, str))
    taken = {tag.strip("<>/gx") for tag in TAG.findall(text)}
    numbers = (n for n in range(1, len(source) + len(target) + len(taken) + 1) if str(n) not in taken)
    unmatched, waiting = ([code for code in _codes(side) if code.kind != "close"] for side in (source, target))
    for code in unmatched:
        code.tag = _new_tag(code, next(numbers))
    # By id; failing that by what the code stands for; and codes without ids by their order.
    for key in (lambda c: c.id, lambda c: c.native or None, lambda c: c.id is None or None):
        partners: dict[object, list[Code]] = {}
        for code in reversed(unmatched):
            if key(code) is not None:
                partners.setdefault((code.kind, key(code)), []).append(code)
        for code in waiting:
            if not code.tag and (found := partners.get((code.kind, key(code)))):
                code.tag = found.pop().tag
        matched = {code.tag for code in waiting}
        unmatched = [code for code in unmatched if code.tag not in matched]
    for code in waiting:
        code.tag = code.tag or _new_tag(code, next(numbers))
    codes = _codes(source + target)
    openings = {code.bond: code.tag for code in codes if code.kind == "open"}
    for code in codes:
        if code.kind == "close":
            code.tag = openings[code.bond].replace("<", "</")


def restore_codes(translation: str, source: Content) -> Content | None:
    """Put the source's codes for their tags. None if one is lost, added, badly nested or wrongly moved."""
    if Counter(TAG.findall(translation)) != Counter(TAG.findall(tagged_texts(source, [])[0])):
        return None
    codes = {code.tag: code for code in _codes(source)}
    content = [codes.get(piece, piece) for piece in re.split(f"({TAG.pattern})", translation)]
    if _fixed_neighbours(content) != _fixed_neighbours(source):
        return None
    opened, nesting = set(), []
    for code in _codes(content):
        if code.kind == "open":
            opened.add(code.bond)
            if code.is_container:
                nesting.append(code.bond)
        elif code.kind == "close" and (code.bond not in opened or (code.is_container and nesting.pop() != code.bond)):
            return None
    return content


def _fixed_neighbours(content: Content) -> set[tuple[str, str]]:
    """In XLIFF 2, a code with canReorder="no" must stay next after the code that it follows."""
    return {(one.tag, other.tag) for one, other in pairwise(_codes(content)) if other.element.get("canReorder") == "no"}
