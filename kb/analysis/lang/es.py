"""Spanish."""

from .base import Language


class Spanish(Language):
    opens_questions = True
