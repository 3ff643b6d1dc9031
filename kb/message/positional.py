"""Choices whose branches are parted by bars: vue-i18n's, Laravel's, MediaWiki's, and a file dialog's filters."""

import re
from dataclasses import dataclass, replace
from itertools import takewhile

from ..plurals import forms_in
from .choices import MAX_NESTING, BadMessage, Choice, ChoiceSyntax, Pattern
from .syntaxes import LITERAL

WIKI_HEAD = re.compile(r"\{\{\s*+(?i:(plural)|gender)\s*+:\s*+([^{}\[\]|]{0,80}+)\|")
_WIKI_TOKEN = re.compile(r"\{\{|\}\}|\[\[|\]\]|[^{}\[\]|]++|.", re.DOTALL)
_WIKI_EXACT = re.compile(r"(\d++)=")
_BAR = re.compile(rf"{LITERAL}|\{{\{{[^{{}}]*+\}}\}}|`[^`]*+`|<[^<>]*+>|\[\[[^\[\]]*+\]\]|(\|++)")
_VUE_COUNT = re.compile(r"(?<![{%])\{ ?(?:n|count) ?\}")
_COUNT = re.compile(r"(?<!\w):(?i:count)\b|%count%|%\{smart_count\}")
_RANGE = re.compile(r"(?:\{[\d, ]++\}|[\[\]] ?(?:-?\d++|\*|-Inf) ?, ?(?:-?\d++|\*|\+?Inf) ?[\[\]]) ?")
_PATTERNS = r"\*(?:\.[\w*?.]++)?(?:[;, ]++\*\.[\w*?.]++)*+"
_FILTER = re.compile(rf"([^|;()\n]+?)( ?\({_PATTERNS}\)(?:;;|\Z)|(?: ?\([^()|]++\))?\|{_PATTERNS};?(?:\|++|\Z))")
_LONGEST = 2000
"""Characters. In a longer text, a bar is taken for punctuation."""


def recognised(text: str) -> ChoiceSyntax | None:
    """The syntax of a text whose bars part its branches: it counts, has ranges, or says one word in two numbers."""
    if ("|" not in text and ";;" not in text) or "\n" in text or len(text) > _LONGEST:
        return None
    if _filters(text):
        return Filters()
    branches, separator = _split(text)
    if len(branches) < 2 or not all(branches):
        return None
    if _COUNT.search(text) or (_RANGE.match(text) and _RANGE.match(branches[1])):
        return Bars("laravel")
    if len(branches) <= 4 and (_VUE_COUNT.search(text) or _differ_in_number(*branches[-2:])):
        return Bars("vue" if " " in separator or _VUE_COUNT.search(text) else "laravel")
    return None


@dataclass(frozen=True)
class Bars:
    """Laravel takes the branch for the language's form, unless ranges say otherwise. Vue has one rule for all."""

    rules: str

    def parse(self, text: str, language: str = "en") -> Pattern:
        texts, separator = _split(text)
        if len(texts) < 2:
            return (text,)
        ranges = [_RANGE.match(each) if self.rules == "laravel" else None for each in texts]
        if any(ranges):
            labels = [found[0] if found else f"#{at}" for at, found in enumerate(ranges)]
            texts = [each[found.end() :] if found else each for each, found in zip(texts, ranges, strict=True)]
        elif self.rules == "vue" and len(texts) > 3:
            labels = [f"#{at}" for at in range(len(texts))]
        elif self.rules == "vue":
            labels = ["=0", "one", "other"][-len(texts) :]
        else:
            labels = _labels(len(texts), forms_in(self.rules, language))
        branches: dict[str, Pattern] = {label: (each,) for label, each in zip(labels, texts, strict=True)}
        if any(ranges) or labels[0] == "#0":
            return (Choice("select", "", separator, branches, labels[-1]),)
        return (Choice("plural", "", separator, branches, _general(labels), rules=self.rules),)

    def format(self, message: Pattern) -> str:
        if not message or not isinstance(choice := message[0], Choice):
            return "".join(map(str, message))
        return choice.head.join(
            label * bool(_RANGE.match(label)) + "".join(map(str, branch)) for label, branch in choice.branches.items()
        )


class Filters:
    """`Text files|*.txt|All files|*.*`, or Qt's `Text files (*.txt);;All files (*)`. The patterns are the labels."""

    def parse(self, text: str, language: str = "en") -> Pattern:
        branches: dict[str, Pattern] = {f"{at} {each[2]}": (each[1],) for at, each in enumerate(_filters(text))}
        if not branches:
            raise BadMessage("its file patterns are damaged")
        return (Choice("select", "", "", branches, next(iter(branches))),)

    def format(self, message: Pattern) -> str:
        branches = (item for part in message if isinstance(part, Choice) for item in part.branches.items())
        return "".join("".join(map(str, branch)) + label.partition(" ")[2] for label, branch in branches)


class MediaWiki:
    """`{{PLURAL:$1|file|files}}` has CLDR's forms in order, and its last serves for any that are left out."""

    def parse(self, text: str, language: str = "en") -> Pattern:
        parts = self._message(text, 0, language, 0)[0]
        takes_words = all(_fits_in_a_branch(each) for each in parts if isinstance(each, str))
        return tuple(replace(each, takes_words=takes_words) if isinstance(each, Choice) else each for each in parts)

    def format(self, message: Pattern) -> str:
        return "".join(self._written(part) if isinstance(part, Choice) else str(part) for part in message)

    def _written(self, choice: Choice) -> str:
        """The words that all branches share stand outside, as MediaWiki's translators write it."""
        labels, texts = list(choice.branches), [self.format(branch) for branch in choice.branches.values()]
        while len(texts) > 1 and texts[-1] == texts[-2] and labels[-2][0] != "=":
            del labels[-1], texts[-1]
        before = after = ""
        if len(texts) > 1 and not any("{{" in each or "[[" in each for each in texts):
            before = _shared_words(texts)
            after = _shared_words([each[len(before) :][::-1] for each in texts])[::-1]
        branches = (
            f"{label[1:]}=" * (label[0] == "=") + each[len(before) : len(each) - len(after)]
            for label, each in zip(labels, texts, strict=True)
        )
        return f"{before}{choice.head}{'|'.join(branches)}}}}}{after}"

    def _message(self, text: str, at: int, language: str, depth: int) -> tuple[Pattern, int]:
        """Parse up to the bar or the braces that end a branch, or to the end of the text."""
        parts: list[str | Choice] = []
        start, inside = at, list[str]()
        while token := _WIKI_TOKEN.match(text, at):
            if not inside and (head := WIKI_HEAD.match(text, at)):
                parts.append(text[start:at])
                choice, at = self._choice(text, head, language, depth + 1)
                parts.append(choice)
                start = at
            elif depth and not inside and token[0] in ("|", "}}"):
                break
            else:
                if token[0] in ("{{", "[["):
                    inside.append("}}" if token[0] == "{{" else "]]")
                elif token[0] in ("}}", "]]") and inside and inside.pop() != token[0] and depth:
                    raise BadMessage("its brackets do not pair up")
                at = token.end()
        else:
            if depth:
                raise BadMessage("a branch is not closed")
        return tuple(filter(None, [*parts, text[start:at]])), at

    def _choice(self, text: str, head: re.Match[str], language: str, depth: int) -> tuple[Choice, int]:
        if depth > MAX_NESTING:
            raise BadMessage(f"its choices nest over {MAX_NESTING} deep")
        branches: dict[str, Pattern] = {}
        unlabelled: list[Pattern] = []
        at = head.end() - 1
        while text[at] == "|":
            exact = _WIKI_EXACT.match(text, at + 1) if head[1] else None
            branch, at = self._message(text, exact.end() if exact else at + 1, language, depth)
            if exact:
                branches[f"={exact[1]}"] = branch
            else:
                unlabelled.append(branch)
        is_plural = bool(head[1] and unlabelled)
        labels = _labels(len(unlabelled), forms_in("cldr", language) if is_plural else ())
        branches |= zip(labels, unlabelled, strict=True)
        variable = head[2].strip() if head[1] else ""
        default = _general(labels) if is_plural else list(branches)[-1]
        return Choice("plural" if is_plural else "select", variable, head[0], branches, default), at + 2


def _fits_in_a_branch(text: str) -> bool:
    """A bar or a bracket without its partner would end a branch that took it in, and `=` could label it."""
    inside: list[str] = []
    for token in _WIKI_TOKEN.findall(text):
        if token in ("{{", "[["):
            inside.append("}}" if token == "{{" else "]]")
        elif token in ("}}", "]]"):
            if not inside or inside.pop() != token:
                return False
        elif not inside and re.search(r"[|{}\[\]=]", token):
            return False
    return not inside and not WIKI_HEAD.search(text)


def _shared_words(texts: list[str]) -> str:
    """The start that texts share, up to its last space."""
    shared = takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False))
    return "".join("".join(letters[0] for letters in shared).rpartition(" ")[:2])


def _labels(count: int, forms: tuple[str, ...]) -> list[str]:
    """The forms of so many branches. The last of too few stands for all the rest."""
    if 0 < count < len(forms):
        return [*forms[: count - 1], "other" if "other" not in forms[: count - 1] else forms[-1]]
    return [forms[at] if at < len(forms) else f"#{at}" for at in range(count)]


def _general(labels: list[str]) -> str:
    """The last form that the language has. A branch beyond those is never shown."""
    return next((label for label in reversed(labels) if label[0] != "#"), labels[-1])


def _split(text: str) -> tuple[list[str], str]:
    """The branches, and what parts the first two."""
    bars = [found for found in _BAR.finditer(text) if found[1]]
    starts, ends = [0, *(each.end() for each in bars)], [*(each.start() for each in bars), len(text)]
    separator = (f" {bars[0][1]} " if text[: bars[0].start()].endswith(" ") else bars[0][1]) if bars else ""
    return [text[start:end].strip() for start, end in zip(starts, ends, strict=True)], separator


def _differ_in_number(singular: str, plural: str) -> bool:
    """Whether the second has a word that the first has with another ending: `apple` and `apples`."""
    words = [set(re.findall(r"[^\W\d_]{3,}", each.lower())) for each in (singular, plural)]
    stems = {stem for word in words[1] - words[0] for stem in (word[:-1], word[:-2], f"{word[:-3]}y")}
    return not stems.isdisjoint(words[0] - words[1])


def _filters(text: str) -> list[re.Match[str]]:
    """Each filter of a text that is nothing else."""
    found: list[re.Match[str]] = []
    at = 0
    while "*" in text and (match := _FILTER.match(text, at)):
        found.append(match)
        at = match.end()
    return found if at == len(text) else []
