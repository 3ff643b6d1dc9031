"""What can be told of one pair by comparing its two sides."""

import re
import unicodedata

from ..analysis.lang import Language
from ..analysis.lang.negation import negators
from ..analysis.sentence import NUMBER, Sentence
from ..message.comparison import placeholder_fault
from ..store import lexicon
from ..store.database import Database

UNTRANSLATED = "untranslated: the target is a copy of the source"
WRONG_LANGUAGE = "wrong language: the target is not written like the others"
_DIGITS = re.compile(r"\d+(?:[.,'\u00a0\u202f ]\d{3}(?!\d))*")
_ACCELERATOR = re.compile(r"(?<=\d)[~_&](?=\d)")
_HOURS_TO_NOON = 12
_BOND = 0.1
"""Two words go together if this share of the rarer one's links joins them."""


def failed_checks(db: Database, source: Sentence, target: Sentence, languages: tuple[Language, Language]) -> list[str]:
    """What is wrong with a translation that the base may not have. Its link counts say what is usual."""
    units = {*target.forms, *languages[1].units(target).forms}
    listed = negators(languages[0].code), negators(languages[1].code)
    joint, of_source, of_target = lexicon.link_counts(db, {*source.lemmas, *listed[0]}, units)
    if is_copy(source.text, target.text):
        is_usual = all(2 * joint.get((word, word), 0) >= of_source.get(word, 0) for word in worded(source))
        return [] if is_usual else [UNTRANSLATED]
    bonds = {
        (word, unit)
        for (word, unit), times in joint.items()
        if times > max(1, _BOND * min(of_source[word], of_target[unit]))
    }
    ours = [form for form, lemma in zip(source.forms, source.lemmas, strict=True) if listed[0] & {form, lemma}]
    learned = {
        unit for unit in units if 3 * sum(joint.get((word, unit), 0) for word in listed[0]) > of_target.get(unit, 0) > 2
    }
    theirs = sorted(learned | (units & listed[1]))
    faults = [mismatched_numbers(source, target), placeholder_fault(source.text, target.text)]
    # A word may hold a negation that the other language spells out, as "invalid" does.
    if ours and not theirs and (listed[1] or of_source) and not any(word in listed[0] for word, _ in bonds):
        faults.append(negation_fault(ours[0], is_in_source=True))
    if theirs and not ours and listed[0] and not any(word in source.lemmas and unit in theirs for word, unit in bonds):
        faults.append(negation_fault(theirs[0], is_in_source=False))
    return [fault for fault in faults if fault]


def mismatched_numbers(source: Sentence, target: Sentence) -> str | None:
    """Each side has a number that the other lacks. One that only one side has may be in words on the other."""
    ours, theirs = _numbers(source), _numbers(target)
    lost = [number for number in ours if not any(_same_number(number, other) for other in theirs)]
    added = [number for number in theirs if not any(_same_number(number, other) for other in ours)]
    return f"the numbers differ: {', '.join(lost)} against {', '.join(added)}" if lost and added else None


def negation_fault(word: str, is_in_source: bool) -> str:
    return f"the negation differs: only the {'source' if is_in_source else 'target'} has one, “{word}”"


def is_copy(source: str, target: str) -> bool:
    return list(filter(str.isalnum, source.lower())) == list(filter(str.isalnum, target.lower()))


def worded(sentence: Sentence) -> list[str]:
    """The forms of its words, without placeholders and signs."""
    return [form for at, form in enumerate(sentence.forms) if form[0].isalpha() and not sentence.is_placeholder(at)]


def script(word: str) -> str:
    """The first word of the name of its first letter in Unicode."""
    return unicodedata.name(word[0], "?").split()[0]


def _numbers(sentence: Sentence) -> list[str]:
    text = sentence.text
    for at in reversed(range(len(sentence))):
        if sentence.is_placeholder(at) and sentence.forms[at] != NUMBER:
            text = f"{text[: sentence.starts[at]]}|{text[sentence.starts[at] + len(sentence.words[at]) :]}"
    return _DIGITS.findall(unicodedata.normalize("NFKC", _ACCELERATOR.sub("", text)))


def _same_number(one: str, other: str) -> bool:
    """Thousands are parted in many ways, some languages count in myriads, and some have a 24-hour clock."""
    first, second = ("".join(str(int(digit)) for digit in text if digit.isdecimal()) for text in (one, other))
    if len(first) > 2 or len(second) > 2:
        return first.strip("0") == second.strip("0")
    return abs(int(first) - int(second)) in (0, _HOURS_TO_NOON)
