"""Gathers the topics of the API into one class.

A topic inherits `Base` alone, and calls no method of another topic. What topics share is a plain function of the open
base, in the module of the topic that it belongs to.
"""

from .admin import Admin
from .background import Background
from .browsing import Browsing
from .classes import Classes
from .correcting import Correcting
from .coverage import Covering
from .diagnosing import Diagnosing
from .documents import Documents
from .editing import Editing
from .examples import Examples
from .glossary import Glossary
from .grammar_files import GrammarFiles
from .importing import Importing
from .linking import Linking
from .placeholders import Placeholders
from .queries import Queries
from .regressing import Regressing
from .translating import Translating


class Core(
    Admin,
    Background,
    Browsing,
    Classes,
    Correcting,
    Covering,
    Diagnosing,
    Documents,
    Editing,
    Examples,
    Glossary,
    GrammarFiles,
    Importing,
    Linking,
    Placeholders,
    Queries,
    Regressing,
    Translating,
):
    """Previews, reviews and the server are built on this, and use its public methods as any program would."""
