"""Calque: machine translation that people can read and fix. Only the names here are public."""

from .errors import CalqueError, Cancelled, InputError, StoreError
from .formats.records import ReadOptions
from .knowledge_base import KnowledgeBase
from .progress import Progress
from .translate.derivation import Derivation, Translation

__all__ = [
    "CalqueError",
    "Cancelled",
    "Derivation",
    "InputError",
    "KnowledgeBase",
    "Progress",
    "ReadOptions",
    "StoreError",
    "Translation",
]
