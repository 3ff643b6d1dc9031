"""A message as the whole sentences that are translated, and their translations as a message again."""

import itertools
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from . import choices
from .arguments import find_arguments
from .choices import BadMessage, BranchText
from .model import Message, padded
from .placeholders import find_placeholders
from .recognition import apostrophes_in, choice_syntax, declared_syntaxes
from .syntaxes import UNESCAPED


class Branches:
    """The sentences of a message's choices, with the target's plural forms. Raises BadMessage."""

    def __init__(self, message: Message, source: str, target: str) -> None:
        self._syntax, self._apostrophes = choice_syntax(message), apostrophes_in(message)
        text = self._apostrophes.undo(message.text) if self._apostrophes else message.text
        pattern = self._syntax.parse(text.strip(), source) if self._syntax else ()
        self._outline = choices.outline(pattern, target) if choices.has_choice(pattern) else ()
        self._sentences = list(dict.fromkeys(each for each in choices.sentences(self._outline) if each.text.strip()))
        self._text = message.text
        syntax = (*declared_syntaxes(message), UNESCAPED)
        self.messages = [
            message._replace(
                text=text.strip(), plural=form or message.plural, max_length=None, unit=None, file=None, syntax=syntax
            )
            for text, form in self._sentences
        ]
        """Empty for a message without choices."""

    def joined(self, translations: Sequence[str]) -> str:
        """The message with a translation for each of its `messages`."""
        assert self._syntax
        texts = {each: each.text for each in choices.sentences(self._outline)}
        texts |= {each: padded(text, each.text) for each, text in zip(self._sentences, translations, strict=True)}
        text = self._syntax.format(choices.filled(self._outline, texts))
        return padded(self._apostrophes.apply(text) if self._apostrophes else text, self._text)


def branch_pairs(message: Message, translation: str, source: str, target: str) -> Iterator[tuple[BranchText, str]]:
    """The whole sentences of a translation that has choices, each with its source."""
    if syntax := choice_syntax(message, translation):
        with suppress(BadMessage):
            ours, theirs = syntax.parse(message.text, source), syntax.parse(translation, target)
            if choices.has_choice(ours) or choices.has_choice(theirs):
                pairs = choices.sentence_pairs(ours, theirs, target)
                yield from (pair for pair in pairs if pair[0].text.strip() and pair[1].strip())


def stand_ins(message: Message) -> tuple[Message, dict[str, str]]:
    """The message with `{x1}` for each locked word, and for each argument that plain text would not keep whole.

    Also gives what each stands for.
    """
    text = message.text
    spans = [(each.start, each.start + len(each.text)) for each in find_arguments(text, declared_syntaxes(message))]
    spans += [found.span() for word in message.locked if word for found in re.finditer(re.escape(word), text)]
    if not spans:
        return message, {}
    is_free = bytearray(b"\1" * len(text))
    for start, end, _ in find_placeholders(message.text):
        is_free[start:end] = bytes(end - start)
    names = (name for number in itertools.count(1) if (name := f"{{x{number}}}") not in text)
    pieces, hidden, at = [], {}, 0
    for start, end in sorted(spans):
        if start >= at and any(is_free[start:end]):
            name = next(names)
            pieces += [text[at:start], name]
            hidden[name], at = text[start:end], end
    return (message._replace(text="".join(pieces) + text[at:], locked=()), hidden) if hidden else (message, {})


def restored(text: str, hidden: dict[str, str]) -> str:
    return re.sub(r"\{x\d+\}", lambda found: hidden.get(found[0], found[0]), text)
