"""Fluent's patterns, with their selectors."""

import re
import textwrap
from typing import Literal

from fluent.syntax import FluentParser, ast
from fluent.syntax.serializer import serialize_expression, serialize_placeable

from ..plurals import CATEGORIES
from .choices import MAX_NESTING, BadMessage, Choice, Pattern

STEP = "    "


class FluentPatterns:
    """A pattern's text is as Fluent's own serializer writes it, without the indentation of its message."""

    def parse(self, text: str, language: str = "en") -> Pattern:
        if text and "{" not in text and "}" not in text and "\n" not in text:
            return (text,)
        try:
            body = FluentParser(with_spans=False).parse(f"x ={indented(text, STEP)}\n").body
        except RecursionError:
            raise BadMessage("its placeables nest too deep") from None
        if len(body) != 1 or not isinstance(body[0], ast.Message) or body[0].attributes or not body[0].value:
            raise BadMessage("it is not a Fluent pattern")
        return pattern_of(body[0].value, 0)

    def format(self, message: Pattern) -> str:
        return "".join(self._choice(part) if isinstance(part, Choice) else str(part) for part in message)

    def _choice(self, choice: Choice) -> str:
        lines = [choice.head]
        for label, branch in choice.branches.items():
            sign = "*" if label == choice.default else " "
            lines.append(f"   {sign}[{label.removeprefix('=')}]{indented(self.format(branch), STEP * 2)}")
        return "\n".join([*lines, "}"])


def indented(text: str, indent: str) -> str:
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


def pattern_of(pattern: ast.Pattern, depth: int) -> Pattern:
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
    branches = {key: pattern_of(variant.value, depth) for key, variant in zip(keys, select.variants, strict=True)}
    name = variable[1] if variable else selector
    return Choice(kind, name, f"{{ {selector} ->", branches, default)
