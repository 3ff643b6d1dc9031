"""The placeholders of a sentence, and which of a translation's each one is."""

import re
import unicodedata
from collections import defaultdict, deque
from collections.abc import Callable, Hashable

from ...message.placeholders import MARKUP, tag_name
from ...message.placeholders import Placeholder as Placeholder
from ...message.placeholders import find_placeholders as find_placeholders
from ...message.placeholders import is_inline_markup as is_inline_markup
from ...message.placeholders import is_layout as is_layout
from ..sentence import CODE, FORMAT, NUMBER, Sentence

_BRANCHES = re.compile(r"\{\s*+(?:\w++\s*+,\s*+(?:plural|selectordinal|select|choice)\s*+,|[^{}]*?->)")
_THOUSANDS = re.compile(r",(?=[0-9]{3}(?![0-9]))")


def hides_text(sentence: Sentence) -> bool:
    """Whether a placeholder holds words that a reader will see: the branches of an ICU or Fluent selector."""
    return FORMAT in sentence.forms and any(map(_BRANCHES.match, sentence.words))


def pair_placeholders(source: Sentence, target: Sentence) -> dict[int, int]:
    """The target position of each source placeholder that has a counterpart."""
    sources = [position for position in range(len(source)) if source.is_placeholder(position)]
    if not sources:
        return {}
    targets = [position for position in range(len(target)) if target.is_placeholder(position)]
    pairs: dict[int, int] = {}
    likenesses: list[Callable[[str, str], Hashable]] = [_same_text, _same_referent, _same_role]
    for likeness in likenesses:
        taken = set(pairs.values())
        free: defaultdict[Hashable, deque[int]] = defaultdict(deque)
        for position in targets:
            if position not in taken:
                free[likeness(target.words[position], target.forms[position])].append(position)
        for position in sources:
            if position not in pairs:
                alike = free.get(likeness(source.words[position], source.forms[position]))
                if alike:
                    pairs[position] = alike.popleft()
    return dict(sorted(pairs.items()))


def _same_text(word: str, kind: str) -> Hashable:
    return kind, word


def _same_referent(word: str, kind: str) -> Hashable:
    """A number's value, or what a cross-reference points to whatever its label."""
    if kind == NUMBER:
        return kind, _THOUSANDS.sub("", unicodedata.normalize("NFKC", word))
    if kind == CODE and (markup := MARKUP.match(word)):
        return kind, markup[0], word[markup.end() :].rpartition("<")[2].strip("`>_~!").lower()
    return kind, word


def _same_role(word: str, kind: str) -> Hashable:
    if kind == NUMBER:
        return kind, *(tuple(map(int, run)) for run in re.findall(r"\d+", word))  # whatever parts them
    if word.startswith("<"):
        return kind, tag_name(word)
    if markup := MARKUP.match(word):
        return kind, markup[0]
    return kind, "@" in word if word[0].isalnum() else word[0]
