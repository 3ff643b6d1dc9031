"""Turning dependencies into phrase trees with Penn tags and base noun phrases.

A word's phrases grow outwards in layers: base phrase, its modifiers, preposition, verb phrase, auxiliaries,
clause and so on. Each dependent joins at the layer that its relation calls for, or at its inner neighbour's
if that is higher. Relations are those of Universal Dependencies or of spaCy's English pipelines.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import accumulate

from ..sentence import Phrase
from .tags import ADJECTIVES, ADVERBS, NOUNS, VERBS


class _Layer(IntEnum):
    BASE = 0
    MODIFIED = 1
    PREPOSITION = 2
    JOINED_PREPOSITIONS = 3
    PREDICATE = 4
    AUXILIARY = 5
    JOINED_PREDICATES = 6
    CLAUSE = 7
    SUBORDINATE = 8
    JOINED_CLAUSES = 9


_RENAMED = {
    "acl:relcl": "relcl",
    "nmod:poss": "poss",
    "nsubjpass": "nsubj",
    "csubj": "nsubj",
    "csubjpass": "nsubj",
    "auxpass": "aux",
    "dobj": "obj",
    "pcomp": "pobj",
    "predet": "det",
    "preconj": "cc",
    "intj": "discourse",
    "quantmod": "advmod",
}
_IN_BASE_PHRASE = {"det", "amod", "compound", "nummod", "poss", "flat", "fixed", "goeswith", "clf"}
_BEYOND_BASE_PHRASE = {"case", "mark", "obj", "pobj", "nsubj", "cop", "acl", "relcl", "obl"}
_OF_THE_CLAUSE = {"nsubj", "expl", "discourse", "vocative", "dislocated"}
_ADVERBIAL = {"obl", "npadvmod"}
"""A noun phrase with such a relation and no preposition, as "last night" is, must not pass for an object."""
_NEGATIONS = {"not", "n't", "never"}
_SEPARATORS = {"punct", "cc"}
_HEADED_BY = {_Layer.PREPOSITION: "case", _Layer.PREDICATE: "cop", _Layer.SUBORDINATE: "mark"}


@dataclass(slots=True)
class _Subtree:
    word: int
    tag: str
    relation: str
    start: int
    end: int
    phrases: list[Phrase] = field(default_factory=list)
    relations: frozenset[str] = frozenset()
    """Of its word's own dependents."""
    simple: bool = True
    """Whether it may stand inside a base phrase."""


def phrase_tree(
    forms: Sequence[str], tags: Sequence[str], heads: Sequence[int], relations: Sequence[str]
) -> tuple[Phrase, ...]:
    """The phrases of a sentence, each before those inside it. A root is its own head.

    Several roots are joined under one S.
    """
    top_down = [word for word, head in enumerate(heads) if word == head]
    children: list[list[int]] = [[] for _ in heads]
    for word, head in enumerate(heads):
        if word != head:
            children[head].append(word)
    for word in top_down:
        top_down += children[word]

    offered: list[list[_Subtree]] = [[] for _ in heads]
    topmost: list[_Subtree] = []
    for word in reversed(top_down):
        is_root = heads[word] == word
        subtree = _Subtree(word, tags[word], _relation(relations[word], forms[word]), word, word + 1)
        left, right, passed_up = _adjoining(word, offered[word], is_root)
        _grow(subtree, left, right, is_root)
        if subtree.relation in _ADVERBIAL and subtree.tag in NOUNS and "case" not in subtree.relations:
            subtree.phrases.append(Phrase("ADVP", subtree.start, subtree.end, word))
        (topmost if is_root else offered[heads[word]]).extend([*passed_up, subtree])
    phrases = [phrase for subtree in topmost for phrase in subtree.phrases]
    if len(topmost) > 1 or (topmost and not phrases):
        phrases.append(Phrase("S", 0, len(heads), top_down[0]))
    return outermost_first(phrases)


def outermost_first(inside_out: Sequence[Phrase]) -> tuple[Phrase, ...]:
    """Phrases in the order of a `Sentence`. Of two with one span, the later one given is the outer."""
    return tuple(reversed(sorted(inside_out, key=lambda phrase: (-phrase.start, phrase.end))))  # noqa: C413


def _relation(label: str, form: str) -> str:
    main_type = label.partition(":")[0]
    if main_type == "advmod" and form in _NEGATIONS:
        return "neg"
    return _RENAMED.get(label) or _RENAMED.get(main_type, main_type)


def _adjoining(
    word: int, offered: list[_Subtree], is_root: bool
) -> tuple[list[_Subtree], list[_Subtree], list[_Subtree]]:
    """The dependents to the left and right, nearest first, and those that the word's own head must take.

    Those are the ones cut off by a crossing arc, and the punctuation and conjunctions at the edges.
    """
    if not offered:
        return [], [], []
    by_end = {each.end: each for each in offered if each.end <= word}
    by_start = {each.start: each for each in offered if each.start > word}
    left: list[_Subtree] = []
    right: list[_Subtree] = []
    while neighbour := by_end.pop(left[-1].start if left else word, None):
        left.append(neighbour)
    while neighbour := by_start.pop(right[-1].end if right else word + 1, None):
        right.append(neighbour)
    passed_up = [*by_end.values(), *by_start.values()]
    for side in () if is_root else (left, right):
        while side and (side[-1].relation in _SEPARATORS or side[-1].tag == "POS"):
            passed_up.append(side.pop())
            if passed_up[-1].tag == "POS":
                passed_up[-1].relation, passed_up[-1].simple = "poss", False
    return left, right, passed_up


def _grow(head: _Subtree, left: list[_Subtree], right: list[_Subtree], is_root: bool) -> None:
    """Give a word its phrases."""
    dependents = left + right
    if not dependents:
        if tag := _lone_phrase(head):
            head.phrases.append(Phrase(tag, head.start, head.end, head.word))
        return
    head.relations = frozenset([each.relation for each in dependents])
    head.simple = head.relations.isdisjoint(_BEYOND_BASE_PHRASE) and all(each.simple for each in dependents)
    verbal = _is_verbal(head)
    layers: dict[_Layer, list[_Subtree]] = {_Layer.PREDICATE if verbal else _Layer.BASE: []}
    inverted = any(each.relation == "nsubj" for each in right) and "expl" not in head.relations
    for side in (left, right):
        wanted = [_layer(head, each, verbal, inverted) for each in side]
        for each, layer in zip(side, _settled(wanted, _outermost(head, verbal, is_root)), strict=True):
            layers.setdefault(layer, []).append(each)

    centre = head.word
    for layer, members in sorted(layers.items()):
        for group in _one_auxiliary_each(members, head.word) if layer == _Layer.AUXILIARY else [members]:
            for member in group:
                head.start, head.end = min(head.start, member.start), max(head.end, member.end)
                if layer != _Layer.BASE:
                    head.phrases += member.phrases
            tag = _phrase_tag(head, layer, group)
            centre = next((each.word for each in group if each.relation == _HEADED_BY.get(layer)), centre)
            if tag:
                head.phrases.append(Phrase(tag, head.start, head.end, centre))


def _is_verbal(head: _Subtree) -> bool:
    if head.tag in VERBS:
        return "cop" not in head.relations and "det" not in head.relations
    return "obj" in head.relations and "cop" not in head.relations


def phrase_of_word(tag: str) -> str:
    """The phrase that a word makes by itself, if any."""
    return "BNP" if tag in NOUNS else "VP" if tag in VERBS else "ADJP" if tag in ADJECTIVES else ""


def _lone_phrase(head: _Subtree) -> str:
    return "" if head.tag in VERBS and head.relation in ("aux", "cop", "case", "mark") else phrase_of_word(head.tag)


def _outermost(head: _Subtree, verbal: bool, is_root: bool) -> _Layer:
    """The layer of punctuation and adverbs that have nothing beyond them."""
    if is_root or "nsubj" in head.relations:
        return _Layer.CLAUSE
    return _Layer.PREDICATE if verbal or "cop" in head.relations else _Layer.MODIFIED


def _layer(head: _Subtree, dependent: _Subtree, verbal: bool, inverted: bool) -> _Layer | None:
    """Where a dependent belongs; None if it goes with its outer neighbour."""
    relation = dependent.relation
    before = dependent.word < head.word
    predicate = verbal or "cop" in head.relations
    if relation in _SEPARATORS or (relation == "neg" and before):
        return None
    if relation in _OF_THE_CLAUSE:
        return _Layer.PREDICATE if verbal and not before and not inverted else _Layer.CLAUSE
    if relation in ("aux", "cop"):
        if inverted and not before:
            return _Layer.CLAUSE
        return _Layer.AUXILIARY if relation == "aux" else _Layer.PREDICATE
    if relation == "mark":
        return _Layer.AUXILIARY if dependent.tag == "TO" else _Layer.SUBORDINATE
    if relation == "case":
        return _Layer.SUBORDINATE if verbal else _Layer.PREPOSITION
    if relation == "parataxis" or (relation == "conj" and "nsubj" in dependent.relations):
        return _Layer.CLAUSE if before else _Layer.JOINED_CLAUSES
    if relation == "conj":
        return _conjunct_layer(head, dependent, verbal)
    if predicate and before and relation in ("advcl", "ccomp"):
        return _Layer.CLAUSE
    if verbal:
        return None if before and relation == "advmod" else _Layer.PREDICATE
    if relation == "advmod" and before:
        grades = head.tag in ADJECTIVES or head.tag in ADVERBS or head.tag == "CD"
        return _Layer.BASE if grades and dependent.simple else None
    if dependent.simple and (relation in _IN_BASE_PHRASE or (before and relation in ("nmod", "obl"))):
        return _Layer.BASE
    if predicate and (relation in ("advcl", "advmod", "neg") or (relation == "obl" and head.tag not in ADJECTIVES)):
        return _Layer.PREDICATE
    return _Layer.MODIFIED


def _conjunct_layer(head: _Subtree, conjunct: _Subtree, verbal: bool) -> _Layer:
    if verbal or "cop" in conjunct.relations or ("cop" in head.relations and conjunct.tag in VERBS):
        return _Layer.JOINED_PREDICATES
    if "case" in conjunct.relations and "case" in head.relations:
        return _Layer.JOINED_PREPOSITIONS
    shares_determiner = not conjunct.relations and not head.relations.isdisjoint(("det", "poss"))
    return _Layer.BASE if shares_determiner and conjunct.tag in ("NN", "NNS") else _Layer.MODIFIED


def _settled(wanted: list[_Layer | None], outermost: _Layer) -> list[_Layer]:
    """Layers for one side, nearest first, with the gaps filled and none lower than the one before."""
    layers = []
    for layer in reversed(wanted):
        outermost = outermost if layer is None else layer
        layers.append(outermost)
    return list(accumulate(reversed(layers), max))


def _one_auxiliary_each(members: list[_Subtree], word: int) -> list[list[_Subtree]]:
    groups: list[list[_Subtree]] = [[]]
    for member in members:
        groups[-1].append(member)
        if member.relation in ("aux", "mark") and member.word < word:
            groups.append([])
    return [group for group in groups if group]


def _phrase_tag(head: _Subtree, layer: _Layer, members: list[_Subtree]) -> str:
    if layer == _Layer.BASE and not members:
        return _lone_phrase(head)
    if layer <= _Layer.MODIFIED:
        if head.tag in ("IN", "TO") or "pobj" in head.relations:
            return "PP"
        if head.tag in ADJECTIVES and "det" not in head.relations:
            return "ADJP"
        if head.tag in ADVERBS:
            return "ADVP"
        return "BNP" if layer == _Layer.BASE else "NP"
    if layer <= _Layer.JOINED_PREPOSITIONS:
        return "PP"
    if layer <= _Layer.JOINED_PREDICATES:
        return "PP" if "pobj" in head.relations else "VP"
    if layer == _Layer.SUBORDINATE:
        return "PP" if head.tag == "VBG" and "nsubj" not in head.relations else "SBAR"
    if head.relation == "relcl" and "mark" not in head.relations:
        return "SBAR"
    subject = next((each.word for each in members if each.relation in ("nsubj", "expl")), -1)
    verbs = [each.word for each in members if each.relation in ("aux", "cop")]
    return "SQ" if verbs and min(verbs) < subject else "S"
