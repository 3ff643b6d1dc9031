"""The choices of Java's MessageFormat: `{0,choice,0#none|1#one|1<{0} files}`."""

import re

from .choices import BadMessage, Choice, Pattern
from .icu import HEAD, Icu

_CHOICE = re.compile(r"(\{\s*+(\d++)\s*+,\s*+choice\s*+,)((?:[^{}]|\{[^{}]*+\})++)\}")
_BRANCH = re.compile(r"([-+\s\d.∞]++[#<≤])((?:'[|#<≤]'|\{[^{}|]*+\}|[^{}|#<≤])*+)(?:\||\Z)")
_ARGUMENT = re.compile(r"\{[^{}|#<≤']*+\}")
_SYNTAX = re.compile("[{}|#<≤]")


class JavaChoices:
    """The ranges are the program's, so a translation keeps them. A bundle may hold ICU's messages too."""

    def parse(self, text: str) -> Pattern:
        if HEAD.search(text):
            return Icu().parse(text)
        parts: list[str | Choice] = []
        at = 0
        # Text that a branch could only hold in quotes stays outside.
        takes_words = not _SYNTAX.search(_ARGUMENT.sub("", _CHOICE.sub("{}", text)))
        for found in _CHOICE.finditer(text):
            branches: dict[str, Pattern] = {}
            position = 0
            while branch := _BRANCH.match(found[3], position):
                branches[branch[1]], position = (branch[2],), branch.end()
            if position < len(found[3]):
                raise BadMessage("a branch of its choice has no limit, or has a sign that must be quoted")
            choice = Choice("select", found[2], found[1], branches, list(branches)[-1], takes_words=takes_words)
            parts += [text[at : found.start()], choice]
            at = found.end()
        return tuple(filter(None, [*parts, text[at:]]))

    def format(self, message: Pattern) -> str:
        if any(isinstance(part, Choice) and HEAD.match(part.head) for part in message):
            return Icu().format(message)
        return "".join(self._choice(part) if isinstance(part, Choice) else str(part) for part in message)

    def _choice(self, choice: Choice) -> str:
        """A branch with an argument is formatted twice, and each time takes one level of apostrophes."""
        branches = []
        for label, branch in choice.branches.items():
            text = self.format(branch)
            branches.append(label + re.sub("(?<![|#<≤])'++(?![|#<≤])", "'" * (4 if "{" in text else 2), text))
        return f"{choice.head}{'|'.join(branches)}}}"
