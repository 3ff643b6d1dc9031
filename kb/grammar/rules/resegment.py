"""In a script without spaces, parts a word where a user's term or template needs a boundary inside it.

The segmenter takes 打篮球 and 两个 for words, which would hide the term 篮球 and the pieces `S=quantity+W=个`.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

from ...analysis.sentence import Phrase, Sentence
from ...templates.template import LEMMA, WORD
from .trie import Grammar


def recut(sentence: Sentence, terms: Collection[str], grammar: Grammar, is_member: Callable[[str], bool]) -> Sentence:
    """`terms` are in plain forms, and `is_member` says whether a word is in one of the user's classes."""
    wordings = set(_wordings(grammar))
    rows: list[tuple[str, int, str, str, str]] = []
    firsts = [0]
    columns = sentence.words, sentence.starts, sentence.forms, sentence.lemmas, sentence.tags
    for word, start, form, lemma, tag in zip(*columns, strict=True):
        is_whole = form.isascii() or len(form) != len(word) or form in terms or form in wordings
        cut = 0 if is_whole else _cut(form, terms, wordings, is_member)
        if cut:
            rows += [(word[a:b], start + a, form[a:b], form[a:b], tag) for a, b in ((0, cut), (cut, len(word)))]
        else:
            rows.append((word, start, form, lemma, tag))
        firsts.append(len(rows))
    if len(rows) == len(sentence):
        return sentence
    words, starts, forms, lemmas, tags = zip(*rows, strict=True)
    phrases = tuple(Phrase(tag, firsts[a], firsts[b], firsts[head + 1] - 1) for tag, a, b, head in sentence.phrases)
    return replace(sentence, words=words, starts=starts, forms=forms, lemmas=lemmas, tags=tags, phrases=phrases)


def _cut(form: str, terms: Collection[str], wordings: Collection[str], is_member: Callable[[str], bool]) -> int:
    for cut in range(1, len(form)):
        head, tail = form[:cut], form[cut:]
        # One character is part of too many unrelated words to be looked for inside them.
        if any(len(part) > 1 and part in terms for part in (head, tail)):
            return cut
        if is_member(head) and any(wording.startswith(tail) for wording in wordings):
            return cut
        if is_member(tail) and any(wording.endswith(head) for wording in wordings):
            return cut
    return 0


def _wordings(grammar: Grammar) -> Iterator[str]:
    waiting = [root for _, root in grammar]
    while waiting:
        for piece, branch in waiting.pop().following.items():
            yield from ("".join(value.split()) for kind, value in piece.conditions if kind in (WORD, LEMMA))
            waiting.append(branch)
