"""How good translations are: BLEU and chrF, and Chen's measures of word order and word sense."""

import re
from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from rapidfuzz.distance import LCSseq

from ..analysis.lang import Language
from ..errors import InputError

_GRADES = {"A": 1.0, "B": 0.5, "C": 0.0}
_DONT_CARE = "-"


@dataclass(frozen=True, slots=True)
class Scores:
    """Scores of a set of translations, each against one reference."""

    bleu: float
    chrf: float
    signature: str
    """sacreBLEU's settings, to be quoted with the scores."""
    sentences: int
    dwo: float
    """Difference of word order: how many places a word stands from where it belongs. 0 is best."""
    key_strokes: float
    """How many words of a sentence must be moved to put it in order. 0 is best."""


def score(translations: Sequence[str], references: Sequence[str], language: Language) -> Scores:
    """Score translations into `language`.

    Word order is judged on the words that a translation shares with its reference, and averaged over the
    sentences that share any.
    """
    from sacrebleu.metrics import BLEU, CHRF

    if len(translations) != len(references):
        raise InputError(f"{len(translations)} translations for {len(references)} references; give one for each")
    if not references:
        raise InputError("there is nothing to score; give at least one sentence with its reference")
    bleu = BLEU(tokenize=language.bleu_tokenizer, force=True)
    chrf = CHRF()
    orders = [
        order
        for translation, reference in zip(translations, references, strict=True)
        if (order := _word_order(_words(translation, language), _words(reference, language)))
    ]
    return Scores(
        # Rounding in sacreBLEU puts a perfect score just over 100.
        bleu=min(100.0, bleu.corpus_score(list(translations), [list(references)]).score),
        chrf=chrf.corpus_score(list(translations), [list(references)]).score,
        signature=f"BLEU {bleu.get_signature()}; chrF {chrf.get_signature()}",
        sentences=len(references),
        dwo=fmean(map(_displacement, orders)) if orders else 0.0,
        key_strokes=fmean(map(_moves, orders)) if orders else 0.0,
    )


def _words(text: str, language: Language) -> list[str]:
    sentence = language.tokenize(text)
    return [
        sentence.words[position] if sentence.is_placeholder(position) else form
        for position, form in enumerate(sentence.forms)
        if any(character.isalnum() for character in form)
    ]


def _word_order(translation: list[str], reference: list[str]) -> list[int]:
    """For each shared word of the translation, its place among the shared words of the reference.

    A repeated word could pair in several ways, so the longest run that is already in order pairs first.
    """
    blocks = LCSseq.editops(translation, reference).as_matching_blocks()
    partner = {block.a + step: block.b + step for block in blocks for step in range(block.size)}
    free: defaultdict[str, deque[int]] = defaultdict(deque)
    for position in sorted(set(range(len(reference))) - set(partner.values())):
        free[reference[position]].append(position)
    for position, word in enumerate(translation):
        if position not in partner and free[word]:
            partner[position] = free[word].popleft()
    rank = {position: place for place, position in enumerate(sorted(partner.values()))}
    return [rank[partner[position]] for position in sorted(partner)]


def _displacement(order: list[int]) -> float:
    return fmean(abs(right - given) for given, right in enumerate(order))


def _moves(order: list[int]) -> int:
    """The words outside the longest increasing subsequence."""
    return len(order) - LCSseq.similarity(order, sorted(order))


def word_sense_score(lines: Iterable[str], file: str) -> float:
    """Chen's SWS from a person's grades, from 0 to 1: the mean over sentences of their mean grade.

    A line grades each word of a sentence A (right), B (partly right), C (wrong) or - (don't care), with
    spaces, tabs or commas between. The sentence itself may come first, before a tab.
    """
    sentence_scores = []
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        first, tab, rest = line.partition("\t")
        grades = _split(rest if tab and not all(map(_is_grade, _split(first))) else line)
        if not grades:
            raise InputError("this line has no grades; give A, B, C or - for each word", file, number)
        for grade in grades:
            if not _is_grade(grade):
                problem = f"{grade[:40]!r} is not a grade; use A, B, C or -, and put a tab after the sentence"
                raise InputError(problem, file, number)
        if points := [_GRADES[grade.upper()] for grade in grades if grade != _DONT_CARE]:
            sentence_scores.append(fmean(points))
    if not sentence_scores:
        raise InputError("no word is graded; give a line of A, B or C for each sentence", file)
    return fmean(sentence_scores)


def _split(cell: str) -> list[str]:
    return re.findall(r"[^\s,，]+", cell)


def _is_grade(text: str) -> bool:
    return text == _DONT_CARE or text.upper() in _GRADES
