"""Fluent's `.ftl` files. A message is an entry, and each of its attributes a part."""

import re
import textwrap
from collections.abc import Iterator
from typing import Any, Literal

from fluent.syntax import FluentParser, ast
from fluent.syntax.serializer import serialize_expression, serialize_placeable

from ...plurals import CATEGORIES
from ..units import NOTE_START
from .choices import MAX_NESTING, BadMessage, Choice, Pattern
from .flat import FlatResource, Place
from .resource import Entry, EntryChange, Label, Splice

_STEP = "    "
# Attributes that a program reads: keys, styles, and the grammar of terms.
_LITERAL = re.compile(r"\.(?:style|keycode|(?i:[\w-]*key))")


class FluentPatterns:
    """A pattern's text is as Fluent's own serializer writes it, without the indentation of its message."""

    def parse(self, text: str) -> Pattern:
        try:
            body = FluentParser(with_spans=False).parse(f"x ={_value(text, _STEP)}\n").body
        except RecursionError:
            raise BadMessage("its placeables nest too deep") from None
        if len(body) != 1 or not isinstance(body[0], ast.Message) or body[0].attributes or not body[0].value:
            raise BadMessage("it is not a Fluent pattern")
        return _message(body[0].value, 0)

    def format(self, message: Pattern) -> str:
        return "".join(self._choice(part) if isinstance(part, Choice) else str(part) for part in message)

    def _choice(self, choice: Choice) -> str:
        lines = [choice.head]
        for label, branch in choice.branches.items():
            sign = "*" if label == choice.default else " "
            lines.append(f"   {sign}[{label.removeprefix('=')}]{_value(self.format(branch), _STEP * 2)}")
        return "\n".join([*lines, "}"])


class Fluent(FlatResource):
    syntax = FluentPatterns()
    adds_parts = True

    def read(self) -> Iterator[Entry]:
        if self.newline == "\r":
            raise self.error("its lines end in CR, which Fluent reads as text", 0, "save it with LF or CRLF")
        try:
            body = FluentParser().parse(self.text).body
        except RecursionError:
            raise self.error("its placeables nest too deep", 0, "flatten them") from None
        for node in body:
            if isinstance(node, ast.Junk):
                cause = node.annotations[0]
                raise self.error(f"not valid Fluent ({cause.message})", cause.span.start if cause.span else 0)
            if isinstance(node, ast.Message | ast.Term):
                yield self._entry(node)

    def value(self, text: str, source: Any, entry: Entry, label: Label) -> str:
        return _value(text, _STEP * (2 if label.part else 1))

    def markup(self, source: Any, entry: Entry, change: EntryChange) -> str:
        values = {label.part: self.value(text, source, entry, label) for label, text in change.texts.items()}
        return f"{entry.key} ={values.pop('', '')}" + "".join(_attribute(*each) for each in values.items())

    def replacing(self, own: Entry, source: Any, entry: Entry, change: EntryChange) -> list[Splice]:
        """An attribute that the message lacks goes at its end."""
        known = {label: text for label, text in change.texts.items() if label in own.place.values}
        added = (
            _attribute(label.part, self.value(text, source, entry, label))
            for label, text in change.texts.items()
            if label not in known
        )
        splices = super().replacing(own, source, entry, EntryChange(known, change.note))
        return [*splices, (own.place.end, own.place.end, "".join(added))]

    def comment(self, note: str) -> str:
        return f"# {note}"

    def can_hold(self, text: str, entry: Entry, label: Label) -> bool:
        try:
            self.syntax.parse(text)
        except BadMessage:
            return False
        return True

    def after(self, entry: Entry) -> int:
        return self.line_end(entry.place.end)

    def _entry(self, node: Any) -> Entry:
        is_term = isinstance(node, ast.Term)
        start = node.id.span.start - is_term
        mark = None
        if node.comment and node.comment.content.rpartition("\n")[2].startswith(NOTE_START):
            mark = self.line_start(start - 1), start
        place = Place(node.span.start, start, mark=mark)
        texts = {}
        for part, owner in [("", node), *((f".{each.id.name}", each) for each in node.attributes)]:
            after_sign = self.text.index("=", owner.id.span.end) + 1
            end = owner.value.span.end if owner.value else after_sign
            place.end = after_sign + len(self.text[after_sign:end].rstrip(" \r\n"))
            place.values[Label(part)] = after_sign, place.end
            if owner.value:
                try:
                    texts[Label(part)] = self.syntax.format(_message(owner.value, 0))
                except BadMessage as error:
                    raise self.error(str(error), start, "flatten them") from None
        literal = frozenset(label.part for label in texts if label.part and (is_term or _LITERAL.fullmatch(label.part)))
        return Entry("-" * is_term + node.id.name, start, texts, place, bool(mark), literal_parts=literal)


def _attribute(part: str, value: str) -> str:
    return f"\n{_STEP}{part} ={value}"


def _value(text: str, indent: str) -> str:
    """What follows `=` or a variant's key. A line of text must not start as a variant or an attribute does."""
    lines, depth = [], 0
    for number, line in enumerate((text if text.strip() else '{ "" }').split("\n")):
        if not depth and (number or "\n" in text):
            line = re.sub(r"\A( *)([.*\[])", r'\1{ "\2" }', line)
        bare = re.sub(r'"(?:[^"\\]|\\.)*+"(?=\s*+[},)])', "", line)
        depth += bare.count("{") - bare.count("}")
        lines.append(line)
    if len(lines) == 1:
        return f" {lines[0]}"
    return "\n" + textwrap.indent("\n".join(lines), indent, lambda line: line != "\n")


def _message(pattern: ast.Pattern, depth: int) -> Pattern:
    parts: list[str | Choice] = []
    for element in pattern.elements:
        if isinstance(element, ast.TextElement):
            parts.append(element.value)
        elif isinstance(element.expression, ast.SelectExpression):
            parts.append(_choice(element.expression, depth + 1))
        else:
            parts.append(serialize_placeable(element))
    return tuple(parts)


def _choice(select: ast.SelectExpression, depth: int) -> Choice:
    if depth > MAX_NESTING:
        raise BadMessage(f"its selectors nest over {MAX_NESTING} deep")
    selector = serialize_expression(select.selector)
    keys = [each.key.name if isinstance(each.key, ast.Identifier) else f"={each.key.value}" for each in select.variants]
    default = next(key for key, variant in zip(keys, select.variants, strict=True) if variant.default)
    variable = re.match(r"(?:NUMBER\()?(\$[\w-]+)", selector)
    kind: Literal["plural", "ordinal", "select"] = "select"
    if variable and default in CATEGORIES and all(key in CATEGORIES or key[0] == "=" for key in keys):
        kind = "ordinal" if '"ordinal"' in selector else "plural"
    branches = {key: _message(variant.value, depth) for key, variant in zip(keys, select.variants, strict=True)}
    return Choice(kind, variable[1] if variable else selector, f"{{ {selector} ->", branches, default)
