"""One model of a message: its text, placeholders, markup and choices, whatever format it came from."""

from .model import Message as Message
