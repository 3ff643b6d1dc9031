"""The plurals and selects of ICU's MessageFormat, in a text whose apostrophes are no longer escapes."""

import re
from typing import Literal

from .choices import MAX_NESTING, BadMessage, Choice, Pattern
from .syntaxes import LITERAL

_KINDS: dict[str, Literal["plural", "ordinal", "select"]] = {
    "plural": "plural",
    "selectordinal": "ordinal",
    "select": "select",
}
HEAD = re.compile(r"\{\s*+([\w.-]++)\s*+,\s*+(plural|selectordinal|select)\s*+,(?:\s*+offset\s*+:\s*+(\d++))?")
_LABEL = re.compile(r"\s*+([^\s{}]++)\s*+\{")
_END = re.compile(r"\s*+\}")
_PLURAL_LABEL = re.compile(r"zero|one|two|few|many|other|=-?\d+(?:\.\d+)?")
_TOKEN = re.compile(rf"{LITERAL}|\{{\{{[^{{}}]*+\}}\}}|\{{[^{{}}]*+\}}|[^{{}}#]++|.", re.DOTALL)


class Icu:
    def parse(self, text: str, language: str = "en") -> Pattern:
        return self._message(text, 0, "", 0)[0] if HEAD.search(text) else (text,)

    def format(self, message: Pattern, within: Choice | None = None) -> str:
        pieces = []
        signs = {within.number: "#", "#": "{'#'}"} if within and within.number else {}
        for part in message:
            if isinstance(part, Choice):
                branches = (f" {label} {{{self.format(branch, part)}}}" for label, branch in part.branches.items())
                pieces.append(f"{part.head}{''.join(branches)}}}")
            else:
                pieces += [signs.get(token, token) for token in _TOKEN.findall(str(part))]
        return "".join(pieces)

    def _message(self, text: str, at: int, number: str, depth: int) -> tuple[Pattern, int]:
        """Parse up to the brace that ends a branch, or to the end of the text."""
        parts: list[str | Choice] = []
        pending: list[str] = []
        while token := _TOKEN.match(text, at):
            if head := HEAD.match(text, at):
                choice, at = self._choice(text, head, depth + 1)
                parts += ["".join(pending), choice]
                pending = []
            elif token[0] == "}" and depth:
                break
            elif token[0] in ("{", "}"):
                raise BadMessage("its braces do not pair up")
            elif token[0].startswith("{'") and not re.fullmatch(LITERAL, token[0]):
                # With a later `'}` it would quote the branches between them.
                raise BadMessage("an argument's name starts with an apostrophe")
            else:
                pending.append(number if number and token[0] == "#" else token[0])
                at = token.end()
        else:
            if depth:
                raise BadMessage("a branch is not closed")
        return tuple(filter(None, [*parts, "".join(pending)])), at

    def _choice(self, text: str, head: re.Match[str], depth: int) -> tuple[Choice, int]:
        if depth > MAX_NESTING:
            raise BadMessage(f"its choices nest over {MAX_NESTING} deep")
        variable, kind, at = head[1], _KINDS[head[2]], head.end()
        # `#` becomes a named placeholder, which the translator knows how to carry.
        number, has_offset = "" if kind == "select" else f"{{{variable}}}", bool(head[3] and head[3].strip("0"))
        if number and (has_offset or number in text):
            number = f"{{{variable}_number}}"
        branches: dict[str, Pattern] = {}
        while label := _LABEL.match(text, at):
            if kind != "select" and not _PLURAL_LABEL.fullmatch(label[1]):
                raise BadMessage(f"{label[1]} is not a plural category")
            branches[label[1]], at = self._message(text, label.end(), number, depth)
            at += 1
        end = _END.match(text, at)
        if not end or "other" not in branches:
            raise BadMessage(f"the {head[2]} of {variable} " + ("has no `other`" if end else "is not closed"))
        return Choice(kind, variable, head[0], branches, number=number, has_offset=has_offset), end.end()
