"""A text to translate, with what its document says about it."""

from typing import NamedTuple


class Message(NamedTuple):
    """A text to translate, and what decides between several stored translations of it."""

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
