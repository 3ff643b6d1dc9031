"""A glossary term where it stands in a sentence, and the words of a translation that stand for it."""

from dataclasses import dataclass

from ...analysis.sentence import Sentence, Span
from ...store.lexicon import Term
from .conditions import Match
from .wording import Wording


@dataclass(eq=False, slots=True, kw_only=True)
class TermMatch(Match):
    term: Term
    sentence: Sentence
    wording: Wording
    is_name: bool
    use: int
    """How the sentence uses it: `AS_IT_IS`, `MODIFIER` or `VERB`, of `form_search.py`."""

    @property
    def is_kept(self) -> bool:
        """Whether it is a name that is not translated."""
        return self.is_name and self.term.source in self.term.target

    @property
    def is_as_listed(self) -> bool:
        """Whether the source has it in the very form that the glossary lists."""
        return self.sentence.excerpt(*self.span).lower().replace("-", " ") == self.term.source.lower().replace("-", " ")

    def places_in(self, text: str, enough: int = 0) -> list[Span]:
        """The characters of a translation that are the term in some form."""
        return self.wording.search.places(self.term.target, text, self.use, self.is_kept, enough)

    def rivals_in(self, text: str) -> list[Span]:
        """The characters of a translation that are another word for the term, or a copy of it."""
        search, own = self.wording.search, self.places_in(text)
        words = [self.term.source, *self.wording.translations(self.sentence.lemmas[self.head])]
        found = {place for word in words for place in search.places(word, text)}
        return sorted(place for place in found if all(place[1] <= start or end <= place[0] for start, end in own))

    def as_modifier(self, rest: str, is_noun: bool) -> str:
        """A compound of the term and the rest of a word, with a hyphen if the dictionary shows no other way."""
        target = self.term.target
        ways = self.wording.search.dictionary.modifiers(target) if target.isalpha() and not self.is_kept else []
        if rest.startswith("-") or not ways:
            head = rest.removeprefix("-") if rest.startswith("-") or not is_noun else rest.capitalize()
            return f"{target.replace(' ', '-')}-{head}"
        return (target[0] if is_noun else target[0].lower()) + ways[0][1:] + rest
