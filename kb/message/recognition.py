"""Which syntaxes a message is written in: those that its format declares, and those that its text shows."""

import re

from . import icu, java_choices, positional
from .apostrophes import ICU, MESSAGE_FORMAT, Apostrophes
from .choices import ChoiceSyntax
from .model import Message
from .syntaxes import ANY, UNESCAPED

_FLUENT_SELECTOR = re.compile(r"\{\s*+[$A-Z-][^{}\n]{1,200}?->[ \t]*+\r?\n")
_FIRST_DOLLAR = re.compile(r"\$1(?![0-9]|[.,][0-9]| ?[a-z]{1,2}illion)")


def declared_syntaxes(message: Message) -> tuple[str, ...]:
    """A message's syntaxes, with `dollar` if it has `$1` or MediaWiki's choices. Otherwise `$2` is a price."""
    text, syntax = message.text, message.syntax
    if "$" in text and ANY in syntax and (_FIRST_DOLLAR.search(text) or positional.WIKI_HEAD.search(text)):
        return syntax if "dollar" in syntax else ("dollar", *syntax)
    return syntax


def apostrophes_in(message: Message, translation: str = "") -> Apostrophes | None:
    """How a message escapes, if its choices or its format show this and no format has undone it."""
    both = f"{message.text}\n{translation}"
    if UNESCAPED in message.syntax or ANY not in message.syntax or "{" not in both:
        return None
    is_javas = "java" in message.syntax or java_choices.CHOICE.search(both)
    return ICU if icu.HEAD.search(both) else MESSAGE_FORMAT if is_javas else None


def choice_syntax(message: Message, translation: str = "") -> ChoiceSyntax | None:
    """How a message writes its choices. A translation may have one where its source needs none."""
    both, may_guess = f"{message.text}\n{translation}", ANY in message.syntax
    if "fluent" in message.syntax or (may_guess and "->" in both and _FLUENT_SELECTOR.search(both)):
        from .fluent import FluentPatterns

        return FluentPatterns()
    if not may_guess and "java" not in message.syntax:
        return None
    if icu.HEAD.search(both):
        return icu.Icu()
    if java_choices.CHOICE.search(both):
        return java_choices.JavaChoices()
    if may_guess and positional.WIKI_HEAD.search(both):
        return positional.MediaWiki()
    return positional.recognised(message.text) if may_guess else None
