"""Finds the glossary's terms in a sentence, and says whether a translation obeys them."""

from collections.abc import Sequence

from ...analysis.lexicon.form_search import AS_IT_IS, MODIFIER, VERB
from ...analysis.sentence import NO_CONSTITUENT, Sentence
from ...analysis.text.accelerators import unmarked
from ...analysis.text.forms import plain
from ...store.lexicon import Term
from ...templates.template import Target
from .conditions import Match, Tester
from .constraints import respects, term_template
from .rulebook import Rulebook
from .term_match import TermMatch

_SHORT_WORD = 3
"""Without tags, a word of up to so many letters is taken for an article or the like."""


def is_name(term: Term, among_lower_case: bool) -> bool:
    """Whether a term's capitals are its own. In a glossary that capitalises every entry, they mostly are not."""
    if term.source == term.source.lower():
        return False
    has_inner_capital = any(word[1:] != word[1:].lower() for word in term.source.replace("-", " ").split())
    return among_lower_case or has_inner_capital or term.source in term.target.split() or term.source == term.target


def find_terms(tester: Tester, rulebook: Rulebook) -> list[TermMatch]:
    """The longest terms that do not overlap. Of two for the same words, a name, else the one spelled as they are."""
    sentence, found = tester.sentence, []
    for term in rulebook.terms_for(tester):
        named = is_name(term, rulebook.has_lower_case_terms)
        for start in range(len(sentence)):
            end = tester.end_of(term.source, start, by_lemma=not named)
            if end and (not named or _stands_as_name(term, sentence, start, end)):
                exact = tester.end_of(term.source, start, by_lemma=False) == end
                match = TermMatch(
                    *(start, end, NO_CONSTITUENT, end - 1, term_template(term), (), Target((term.target,))),
                    term=term,
                    sentence=sentence,
                    wording=rulebook.wording,
                    is_name=named,
                    use=_use(sentence, start, end),
                )
                found.append((start - end, start, not named, not exact, -term.id, match))
    chosen: list[TermMatch] = []
    for *_, match in sorted(found, key=lambda entry: entry[:5]):
        if all(match.end <= each.start or each.end <= match.start for each in chosen) and respects(match, sentence, ()):
            chosen.append(match)
    return chosen


def missing_terms(text: str, terms: Sequence[TermMatch]) -> list[Term]:
    """The terms of a source that its translation does not obey. Whatever checks the glossary asks this.

    Any form of a term obeys it, and so does a compound that holds it. Where the source repeats a term, the
    translation may say it once, unless it also has another of the base's words for it.
    """
    missing = []
    for target in dict.fromkeys(each.term.target for each in terms):
        alike = [each for each in terms if each.term.target == target]
        places = max(alike, key=lambda each: each.use).places_in(text, enough=len(alike))
        # What another term of the sentence needs for itself is no place of this one.
        longer = [each for each in terms if each.term.target != target and target.lower() in each.term.target.lower()]
        # Two terms side by side may well be one compound.
        longer = [each for each in longer if not any(each.end == own.start or own.end == each.start for own in alike)]
        if longer and not any(each.term.target.lower() == target.lower() for each in longer):
            taken = {place for each in longer for place in each.places_in(text)}
            places = alike[0].places_in(text)
            places = [(a, b) for a, b in places if not any(start <= a and b <= end for start, end in taken)]
        if not places or (len(places) < len(alike) and alike[0].rivals_in(text)):
            missing.append(alike[0].term)
    return missing


def _use(sentence: Sentence, start: int, end: int) -> int:
    tags = sentence.tags
    if tags[start].startswith("VB"):
        return VERB
    return MODIFIER if end < len(sentence) and tags[end].startswith("NN") else AS_IT_IS


def content_words_beside(term: Match, sentence: Sentence) -> list[int]:
    """The neighbours of a term that an example may have joined with it in a compound."""
    return [
        at
        for at in (term.start - 1, term.end)
        if 0 <= at < len(sentence) and not sentence.is_placeholder(at)
        if (
            sentence.tags[at].startswith(("NN", "JJ", "VBN", "VBG"))
            if sentence.tags[at]
            else len(sentence.words[at]) > _SHORT_WORD
        )
    ]


def _stands_as_name(term: Term, sentence: Sentence, start: int, end: int) -> bool:
    """A name has its own capitals. Where any word would have them, the parse must not show a common word."""
    words = "".join(plain(unmarked(sentence.words[at], sentence.forms[at])) for at in range(start, end))
    name = "".join(map(plain, term.source.split()))
    is_shouted = sentence.text.isupper() and end - start < len(sentence)
    if words != name and not (is_shouted and words == name.upper()):
        return False
    if end - start > 1 or len(sentence) == 1 or not (is_shouted or (start == 0 and name.istitle())):
        return True
    tag, following = sentence.tags[start], sentence.tags[end : end + 1]
    is_plural_subject = following == ("VBP",) or sentence.forms[end : end + 1] == ("were",)
    return not is_plural_subject and (tag.startswith("NNP") or not is_shouted) and not tag.startswith(("VB", "PRP"))
