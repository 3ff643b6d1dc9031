"""A Markdown page and its translation as one document."""

from .document import KeyedDocument


class MarkdownDocument(KeyedDocument):
    """A page's units are the paragraphs, headings and cells of its source."""
