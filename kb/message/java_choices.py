"""The choices of Java's MessageFormat: `{0,choice,0#none|1#one|1<{0} files}`."""

import re

from .choices import BadMessage, Choice, Pattern
from .syntaxes import LITERAL

CHOICE = re.compile(rf"(\{{\s*+(\d++)\s*+,\s*+choice\s*+,)((?:[^{{}}]|{LITERAL}|\{{[^{{}}]*+\}})++)\}}")
BRANCH = re.compile(rf"([-+\s\d.∞]++[#<≤])((?:{LITERAL}|\{{[^{{}}|]*+\}}|[^{{}}|#<≤])*+)(?:\||\Z)")
_ARGUMENT = re.compile(r"\{[^{}|#<≤']*+\}")
_SYNTAX = re.compile("[{}|#<≤]")


class JavaChoices:
    """The ranges are the program's, so a translation keeps them."""

    def parse(self, text: str, language: str = "en") -> Pattern:
        parts: list[str | Choice] = []
        at = 0
        # Text that a branch could only hold in quotes stays outside.
        takes_words = not _SYNTAX.search(_ARGUMENT.sub("", CHOICE.sub("{}", text)))
        for found in CHOICE.finditer(text):
            branches: dict[str, Pattern] = {}
            position = 0
            while branch := BRANCH.match(found[3], position):
                branches[branch[1]], position = (branch[2],), branch.end()
            if position < len(found[3]):
                raise BadMessage("a branch of its choice has no limit, or has a sign that must be quoted")
            choice = Choice("select", found[2], found[1], branches, list(branches)[-1], takes_words=takes_words)
            parts += [text[at : found.start()], choice]
            at = found.end()
        return tuple(filter(None, [*parts, text[at:]]))

    def format(self, message: Pattern) -> str:
        return "".join(self._choice(part) if isinstance(part, Choice) else str(part) for part in message)

    def _choice(self, choice: Choice) -> str:
        return choice.head + "|".join(label + self.format(branch) for label, branch in choice.branches.items()) + "}"
