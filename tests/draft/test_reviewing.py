"""A model's words on the screens, and in a review."""

from kb import KnowledgeBase
from kb.tui.marking import doubts
from kb.tui.trace import Trace


def test_a_review_names_the_models_words_until_they_are_accepted(adapted, write):
    with KnowledgeBase(adapted) as base:
        trace = Trace(base.explain("Save old card"))
        marked = [row for step in trace.steps for row in trace.row(step).plain.split("\n") if row.endswith("model")]
        assert marked and all("Karte" in row for row in marked)

        review = base.review(write("de.po", 'msgid "Save old card"\nmsgstr ""\n'))
        [entry] = review.entries
        review.aids(entry)
        assert "from the model: Karte" in doubts(entry.translations[0])[0].plain
        review.accept(entry)
        assert doubts(base.explain("Save old card")) == []
