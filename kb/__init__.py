"""Calque: machine translation that people can read and fix. Only the names here are public.

Each loads on first use, so that the command line can listen for Ctrl+C before anything slow is imported.
"""

from importlib import import_module

TYPE_CHECKING = False  # even `typing` is slow enough to matter

_NAMES_BY_MODULE = {
    ".analysis.parse.training": ["ParserScores"],
    ".api.queries": ["Conflict", "TemplateDetail"],
    ".templates.origins": ["ORIGINS"],
    ".api.background": ["BackgroundReport"],
    ".background.packages": ["BackgroundPackage", "background_packages"],
    ".api.browsing": ["FuzzyMatch"],
    ".api.classes": ["InducedPattern"],
    ".api.correcting": ["REACHES", "CorrectionPreview", "Refusal"],
    ".api.examples": ["ExampleDetail", "ExampleNode", "Suspect"],
    ".api.documents": ["Draft"],
    ".api.editing": ["Difference"],
    ".grammar.rules.mistakes": ["Mistake"],
    ".api.previewing": ["Effect", "Shift"],
    ".api.regressing": ["Regression"],
    ".grammar.rules.why_not": ["WhyNot"],
    ".align.link_rules": ["LinkRule"],
    ".api.coverage": ["Coverage", "Lesson"],
    ".api.importing": ["ImportReport"],
    ".api.admin": ["Info"],
    ".api.review_entries": ["REVIEW_FILTERS", "REVIEW_SORTS", "Check", "ReviewEntry"],
    ".api.reviewing": ["Alternative", "Review", "ReviewAids"],
    ".api.standalone": ["Alignment"],
    ".draft.answers": ["DraftCost"],
    ".draft.language_model": ["LanguageModel"],
    ".errors": ["CalqueError", "Cancelled", "InputError", "StoreError"],
    ".formats.filling": ["Filled"],
    ".formats.records": ["ReadOptions", "Skipped"],
    ".formats.units": ["Change", "Document", "Unit"],
    ".knowledge_base": ["KnowledgeBase"],
    ".learn.metrics": ["Scores"],
    ".message": ["Message"],
    ".progress": ["Progress"],
    ".project.project": ["Project"],
    ".project.status": ["ENTRY_STATES", "Finding", "Status", "Synced"],
    ".serve.serving": ["serve_bases"],
    ".store.classes": ["SemanticClass"],
    ".store.conflicts": ["Offer"],
    ".store.edits": ["Edit"],
    ".store.examples": ["StoredPair"],
    ".store.lexicon": ["Term"],
    ".store.listing": ["TemplateGroup"],
    ".store.queries": ["Rows"],
    ".store.templates": ["StoredTemplate"],
    ".grammar.derivation": ["Derivation", "Evidence", "NearMiss", "Rival", "Translation", "Word"],
}
_MODULE_OF = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}

if TYPE_CHECKING:
    from .align.link_rules import LinkRule as LinkRule
    from .analysis.parse.training import ParserScores as ParserScores
    from .api.admin import Info as Info
    from .api.background import BackgroundReport as BackgroundReport
    from .api.browsing import FuzzyMatch as FuzzyMatch
    from .api.classes import InducedPattern as InducedPattern
    from .api.correcting import REACHES as REACHES
    from .api.correcting import CorrectionPreview as CorrectionPreview
    from .api.correcting import Refusal as Refusal
    from .api.coverage import Coverage as Coverage
    from .api.coverage import Lesson as Lesson
    from .api.documents import Draft as Draft
    from .api.editing import Difference as Difference
    from .api.examples import ExampleDetail as ExampleDetail
    from .api.examples import ExampleNode as ExampleNode
    from .api.examples import Suspect as Suspect
    from .api.importing import ImportReport as ImportReport
    from .api.previewing import Effect as Effect
    from .api.previewing import Shift as Shift
    from .api.queries import Conflict as Conflict
    from .api.queries import TemplateDetail as TemplateDetail
    from .api.regressing import Regression as Regression
    from .api.review_entries import REVIEW_FILTERS as REVIEW_FILTERS
    from .api.review_entries import REVIEW_SORTS as REVIEW_SORTS
    from .api.review_entries import Check as Check
    from .api.review_entries import ReviewEntry as ReviewEntry
    from .api.reviewing import Alternative as Alternative
    from .api.reviewing import Review as Review
    from .api.reviewing import ReviewAids as ReviewAids
    from .api.standalone import Alignment as Alignment
    from .background.packages import BackgroundPackage as BackgroundPackage
    from .background.packages import background_packages as background_packages
    from .draft.answers import DraftCost as DraftCost
    from .draft.language_model import LanguageModel as LanguageModel
    from .errors import CalqueError as CalqueError
    from .errors import Cancelled as Cancelled
    from .errors import InputError as InputError
    from .errors import StoreError as StoreError
    from .formats.filling import Filled as Filled
    from .formats.records import ReadOptions as ReadOptions
    from .formats.records import Skipped as Skipped
    from .formats.units import Change as Change
    from .formats.units import Document as Document
    from .formats.units import Unit as Unit
    from .grammar.derivation import Derivation as Derivation
    from .grammar.derivation import Evidence as Evidence
    from .grammar.derivation import NearMiss as NearMiss
    from .grammar.derivation import Rival as Rival
    from .grammar.derivation import Translation as Translation
    from .grammar.derivation import Word as Word
    from .grammar.rules.mistakes import Mistake as Mistake
    from .grammar.rules.why_not import WhyNot as WhyNot
    from .knowledge_base import KnowledgeBase as KnowledgeBase
    from .learn.metrics import Scores as Scores
    from .message import Message as Message
    from .progress import Progress as Progress
    from .project.project import Project as Project
    from .project.status import ENTRY_STATES as ENTRY_STATES
    from .project.status import Finding as Finding
    from .project.status import Status as Status
    from .project.status import Synced as Synced
    from .serve.serving import serve_bases as serve_bases
    from .store.classes import SemanticClass as SemanticClass
    from .store.conflicts import Offer as Offer
    from .store.edits import Edit as Edit
    from .store.examples import StoredPair as StoredPair
    from .store.lexicon import Term as Term
    from .store.listing import TemplateGroup as TemplateGroup
    from .store.queries import Rows as Rows
    from .store.templates import StoredTemplate as StoredTemplate
    from .templates.origins import ORIGINS as ORIGINS
else:
    __all__ = sorted(_MODULE_OF)

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_MODULE_OF[name], __name__), name)

    def __dir__() -> list[str]:
        return __all__
