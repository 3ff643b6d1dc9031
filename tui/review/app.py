"""The application that `calque review` runs."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from kb import KnowledgeBase, LanguageModel, Review

from ..app import CalqueApp
from .view import ReviewView


class ReviewApp(CalqueApp):
    # The review takes the ninth key, and the line of tabs has room for no tenth.
    TABS = (*CalqueApp.TABS[:-1], ReviewView.TITLE)
    DEFAULT_MODE = "review"
    CSS_PATH = "../app.tcss"

    def __init__(
        self,
        path: Path,
        begin: Callable[[KnowledgeBase], Review],
        parser: str | None = None,
        draft_model: str | LanguageModel | None = None,
        sort: str = "doubtful",
    ) -> None:
        """`begin` opens the document at once, so that a faulty one is refused before the screen is taken over."""
        super().__init__(path, parser, draft_model)
        try:
            self.review = begin(self.base)
            if draft_model:
                self.review.draft_more()  # so is a model that cannot serve
        except BaseException:
            self.base.close()
            raise
        self.add_mode("review", partial(ReviewView, self.review, sort))

    def undo(self) -> str:
        return f"Undid {self.review.undo()}" if self.review.can_undo else super().undo()
