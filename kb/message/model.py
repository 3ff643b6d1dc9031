"""A text to translate, with what its document says about it."""

from typing import NamedTuple

from .syntaxes import ANY


class Message(NamedTuple):
    """A text to translate, without its format's escapes, and all that its document says about it."""

    text: str
    context: str | None = None
    """A msgctxt, the id of an XLIFF unit, or the key of an application's string."""
    plural: str | None = None
    """The CLDR category of the form that is wanted, such as `few`."""
    max_length: int | None = None
    """The most characters that the translation should have."""
    unit: str | None = None
    """This and `file` say where the text stands, as they do for a stored pair."""
    file: str | None = None
    key: str | None = None
    """What its file calls it. It tells a reader what the text is for, and is never used to find a translation."""
    comments: tuple[str, ...] = ()
    """What its developers and translators noted."""
    previous: tuple[str, str] | None = None
    """An earlier wording of the text, and the translation that was made for that."""
    syntax: tuple[str, ...] = (ANY,)
    """The syntaxes of placeholders and choices that its format declares."""
    other_form: str | None = None
    """For a form of a plural, the source's general form, whose arguments the translation may use too."""
    locked: tuple[str, ...] = ()
    """Words of the text that must stay as they are."""


def padded(text: str, source: str) -> str:
    """A translation with the white space that surrounds its source."""
    return source[: len(source) - len(source.lstrip())] + text.strip() + source[len(source.rstrip()) :]
