"""Calque: machine translation that people can read and fix. Only the names here are public."""

from .api.browsing import ORIGINS, Conflict, TemplateDetail
from .api.classifying import InducedPattern
from .api.correcting import ExampleDetail, ExampleNode
from .api.editing import Difference
from .api.importing import ImportReport
from .api.keeping import Info
from .api.tools import Alignment
from .errors import CalqueError, Cancelled, InputError, StoreError
from .formats.records import ReadOptions
from .knowledge_base import KnowledgeBase
from .progress import Progress
from .store.classes import SemanticClass
from .store.edits import Edit
from .store.examples import StoredPair
from .store.lexicon import Term
from .store.queries import Rows
from .store.templates import StoredTemplate
from .translate.derivation import Derivation, Evidence, Rival, Translation, Word

__all__ = [
    "ORIGINS",
    "Alignment",
    "CalqueError",
    "Cancelled",
    "Conflict",
    "Derivation",
    "Difference",
    "Edit",
    "Evidence",
    "ExampleDetail",
    "ExampleNode",
    "ImportReport",
    "InducedPattern",
    "Info",
    "InputError",
    "KnowledgeBase",
    "Progress",
    "ReadOptions",
    "Rival",
    "Rows",
    "SemanticClass",
    "StoreError",
    "StoredPair",
    "StoredTemplate",
    "TemplateDetail",
    "Term",
    "Translation",
    "Word",
]
