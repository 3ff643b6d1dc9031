"""Text as a pretrained translator can read and write it: placeholders as X1 and X2, and letters that it lacks."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from ..analysis.sentence import NUMBER
from ..analysis.text.placeholders import find_placeholders

UNKNOWN = "\ufffd"
"""Stands in a draft for a character that is not in the model's vocabulary."""
_MASK = re.compile(r"X(\d+)")
_CONTEXT = 4


def _hidden(text: str) -> list[tuple[int, int]]:
    """The ranges to mask. A model copies numbers well, and what looks like a mask must not be taken for one."""
    ranges = [(start, end) for start, end, kind in find_placeholders(text) if kind != NUMBER]
    alike = [found.span() for found in _MASK.finditer(text)]
    ranges += [(start, end) for start, end in alike if not any(low < end and start < high for low, high in ranges)]
    return sorted(ranges)


def _replaced(text: str, masks: Iterable[tuple[int, int, int]]) -> str:
    for start, end, number in sorted(masks, reverse=True):
        text = f"{text[:start]}X{number}{' ' * text[end : end + 1].isdigit()}{text[end:]}"
    return " ".join(text.split())


def mask(source: str) -> tuple[str, list[str]]:
    """The text with its placeholders numbered, and what the numbers stand for."""
    ranges = _hidden(source)
    masks = [(start, end, number) for number, (start, end) in enumerate(ranges, 1)]
    return _replaced(source, masks), [source[start:end] for start, end in ranges]


def mask_pair(source: str, target: str) -> tuple[str, str] | None:
    """Both sides with the same numbers, or None if the target has a placeholder of its own."""
    masked, hidden = mask(source)
    masks: list[tuple[int, int, int]] = []
    used: Counter[int] = Counter()
    for start, end in _hidden(target):
        numbers = [number for number, text in enumerate(hidden, 1) if text == target[start:end]]
        if not numbers:
            return None
        number = min(numbers, key=used.__getitem__)
        used[number] += 1
        masks.append((start, end, number))
    return masked, _replaced(target, masks)


def unmask(draft: str, hidden: Sequence[str]) -> str:
    """Put the placeholders back. One that the model invented is left out."""
    return _MASK.sub(lambda found: hidden[int(found[1]) - 1] if 0 < int(found[1]) <= len(hidden) else "", draft)


def unwritable_contexts(texts: Iterable[str], unwritable: set[str]) -> dict[str, str]:
    """For the text after a character that the model cannot write, the character that most often comes first."""
    counts: Counter[tuple[str, str]] = Counter()
    for text in texts:
        for at, character in enumerate(text):
            if character in unwritable:
                counts.update({(text[at + 1 : at + 1 + size], character) for size in range(_CONTEXT + 1)})
    return dict(sorted(counts, key=lambda entry: (counts[entry], entry)))


def restore_characters(draft: str, *contexts: dict[str, str]) -> str:
    """Replace each `UNKNOWN` by the character that the longest matching context has, or by nothing."""

    def likeliest(found: re.Match[str]) -> str:
        afters = (draft[found.end() : found.end() + size] for size in range(_CONTEXT, -1, -1))
        return next((table[after] for after in afters for table in contexts if after in table), "")

    return re.sub(UNKNOWN, likeliest, draft)
