"""The apostrophe as an escape: Java's MessageFormat, ICU, and Flutter with `use-escaping`.

Undoing turns `''` into one apostrophe, and quoted syntax such as `'{'` into the placeholder `{'{'}`.
"""

import re
from dataclasses import dataclass

from . import icu
from .java_choices import BRANCH, CHOICE
from .syntaxes import LITERAL

_QUOTED = r"(?:[^']|''){0,290}+'"
_PIECE = re.compile(rf"{LITERAL}|'++")


@dataclass(frozen=True)
class Apostrophes:
    """With `always`, every lone apostrophe starts a quotation. In ICU, only one before a sign of the syntax does."""

    always: bool

    def undo(self, text: str) -> str:
        """A lone apostrophe that quotes nothing on purpose is kept, since its writer meant it as text."""
        if "'" not in text:
            return text
        signs = "{}<" + "#|≤" * bool(icu.HEAD.search(text) or CHOICE.search(text))
        quotation = rf"(?<![^\W\d_])'[{signs}]{_QUOTED}|'[{signs}]++'"

        def plain(found: re.Match[str]) -> str:
            return "'" if found[0] == "''" else "{" + found[0][:-1].replace("''", "'") + "'}"

        text = CHOICE.sub(lambda found: found[0].replace("''''", "''"), text)
        return re.sub(f"''|{quotation}", plain, text)

    def apply(self, text: str) -> str:
        """Apostrophes that are doubled already stay so."""
        if "'" not in text:
            return text
        pieces, at = [], 0
        for choice in CHOICE.finditer(text) if self.always else ():
            pieces += [self._escaped(text[at : choice.start()]), choice[1], BRANCH.sub(self._branch, choice[3]), "}"]
            at = choice.end()
        return "".join(pieces) + self._escaped(text[at:])

    def hidden(self, text: str) -> str | None:
        """The argument or tag that an apostrophe of an escaped text hides by mistake, as in `l'{name}`."""
        prose = re.sub(rf"''|(?<![^\W\d_])'[{{}}<#|]{_QUOTED}|'[{{}}<#|]++'", "", text)
        found = re.search(r"'[^'{]*+(\{[^{}]*+\})" if self.always else r"'(\{[^{}]*+\}|#)", prose)
        return found and found[1]

    def _branch(self, branch: re.Match[str]) -> str:
        """A branch with an argument is formatted twice, and each time takes one level of apostrophes."""
        return self._escaped(branch[0], 2 if "{" in re.sub(LITERAL, "", branch[0]) else 1)

    def _escaped(self, text: str, levels: int = 1) -> str:
        def escaped(found: re.Match[str]) -> str:
            if found[0][0] == "{":
                return "'" + found[0][2:-2].replace("'", "''") + "'"
            quotes = text[found.end() : found.end() + 1] in ("{", "}", "#", "<", "|") or len(found[0]) > 1
            return "''" * levels if self.always or quotes else "'"

        return _PIECE.sub(escaped, text)


ICU = Apostrophes(always=False)
MESSAGE_FORMAT = Apostrophes(always=True)
