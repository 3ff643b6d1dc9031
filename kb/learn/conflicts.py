"""Settles conflicts between templates that share a source side (Kaji, section 5).

A group with a few serious rivals is contested. Each rival's examples are searched for a condition that
the others' lack: a semantic class on a slot or a neighbour, or else a neighbouring word (Lü).
"""

import functools
import math
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from ..analysis.lang import Language
from ..analysis.lexicon.classes import default_classes
from ..analysis.sentence import NO_CONSTITUENT, Span
from ..store import conflicts, examples, templates
from ..store.classes import SemanticClass
from ..store.database import Database
from ..store.templates import MOST_EXAMPLES, Place, StoredTemplate
from ..templates.template import CLASS, PHRASE, WORD, Condition, Neighbour, Slot, Template
from ..translate.rules.conditions import NOUN_PHRASE_TAGS, Tester
from ..translate.rules.matcher import Matcher
from ..translate.rules.rulebook import Rulebook
from ..translate.rules.trie import grammar_of

SERIOUS_SHARE = 0.04
MOST_RIVALS = 8
SCATTERED_SHARE = 0.15
"""A structure group with many rivals, of which none has this share, is of no use."""
PRECISION, OWN_CLASS_PRECISION = 0.85, 0.7
CHANCE = 0.01
"""Unless a user chose the class, the examples may agree with it by chance this often at most."""
FEWEST_WITNESSES = 6
"""In a large base, where many conditions are tried, a few examples agree with one by accident."""
MOST_CONDITIONS = 3
_MOST_CLUES = 1500


class Test(NamedTuple):
    """A condition on a piece (from 1), or with `piece` 0 on the neighbour at `offset`."""

    piece: int
    offset: int
    condition: Condition


def drop_scattered(db: Database) -> None:
    for _, rivals in conflicts.groups(db):
        total = sum(rival.frequency for rival in rivals)
        is_scattered = len(rivals) > MOST_RIVALS and rivals[0].frequency < SCATTERED_SHARE * total
        if is_scattered and not rivals[0].template.selects_word:
            conflicts.discard(db, [rival.id for rival in rivals])
    templates.drop_unlearned(db)


def refine(db: Database, source: Language, target: Language, sources: Collection[str] | None = None) -> None:
    """Refine some source sides, or all. A group's result depends on that group and the classes alone."""
    if sources is not None and not sources:
        return
    rulebook = Rulebook(db, source, target)
    own_classes = rulebook.chosen_classes
    fewest = 2 if rulebook.has_few_examples else FEWEST_WITNESSES

    @functools.lru_cache(1 << 15)
    def tester_of(example_id: int) -> Tester:
        example = examples.get(db, example_id)
        assert example is not None
        return rulebook.tester(example.source)

    stale = conflicts.clear(db, sources)
    for source_side, rivals in conflicts.groups(db, sources):
        least = math.ceil(SERIOUS_SHARE * sum(rival.frequency for rival in rivals))
        families = _families(source_side, [rival for rival in rivals if rival.frequency >= least], target)
        conflicts.mark_variants(db, [(family[0].id, other.id) for family in families for other in family[1:]])
        if not 2 <= len(families) <= MOST_RIVALS:
            continue
        conflicts.mark_contested(db, source_side, least)
        leader = families[0][0]
        if leader.frequency > 1 and (own_classes or _may_settle(families, fewest)) and not leader.template.context:
            for rival, test, places in _settling_tests(db, families, tester_of, own_classes, fewest):
                conflicts.add_refined(db, templates.row_of(_refined(rival.template, test), source), rival.id, places)
    templates.drop_unlearned(db, stale)


def unsettled(before: Mapping[tuple[str, str], int], added: Mapping[tuple[str, str], int]) -> set[str]:
    """The source sides that new counts tell something new of: a serious rival has gained an example to search."""
    totals: Counter[str] = Counter()
    for (source, _), count in (*before.items(), *added.items()):
        totals[source] += count
    return {
        source
        for (source, target), count in added.items()
        if (old := before.get((source, target), 0)) < MOST_EXAMPLES and old + count >= SERIOUS_SHARE * totals[source]
    }


def refine_by_classes(db: Database, source: Language, target: Language, changed: Collection[SemanticClass]) -> None:
    """Refine what some classes bear on, as they were before an edit and as they are after it."""
    names = {each.name.lower() for each in changed}
    members = {member for each in changed for member in each.members}
    members.update(word for word, shipped in default_classes(source.code).items() if names.intersection(shipped))
    # Of a member of several words only the last may be inflected, and without spaces it may be cut anywhere.
    spelled = (source.tokenize(member).plain_words() for member in members)
    clues = {words[-1] if source.spaced else words[-1][-1] for words in spelled if words}
    refine(db, source, target, conflicts.sources_near(db, clues) if len(clues) <= _MOST_CLUES else None)


def _families(source_side: str, rivals: list[StoredTemplate], language: Language) -> list[list[StoredTemplate]]:
    """Rivals grouped with their other spellings; for a word, with their longer and shorter forms too."""
    families: dict[str, list[StoredTemplate]] = {}
    is_word = source_side.endswith(":")
    for rival in rivals:
        text = "".join(map(language.normalize, language.split_units(rival.notation[len(source_side) + 4 :])))
        spelling = "".join(c for c in text if c != "+" and not unicodedata.category(c).startswith("P"))
        akin = (other for other in families if is_word and spelling and other and _is_part(spelling, other, language))
        families.setdefault(spelling if spelling in families else next(akin, spelling), []).append(rival)
    return list(families.values())


def _is_part(one: str, other: str, language: Language) -> bool:
    return not language.spaced and (one in other or other in one)


def _may_settle(families: list[list[StoredTemplate]], fewest: int) -> bool:
    """Whether any rival has examples enough for a condition that no user chose. Most groups have none."""
    totals = [sum(rival.frequency for rival in family) for family in families]
    samples = [sum(min(rival.frequency, MOST_EXAMPLES) for rival in family) for family in families]
    return any(
        sample >= fewest and (total / sum(totals)) ** sample <= CHANCE
        for total, sample in zip(totals, samples, strict=True)
    )


def _settling_tests(
    db: Database,
    families: list[list[StoredTemplate]],
    tester_of: Callable[[int], Tester],
    own_classes: set[str],
    fewest: int,
) -> Iterator[tuple[StoredTemplate, Test, list[Place]]]:
    found: list[dict[Test, dict[Place, str]]] = []
    scales, totals = [], [sum(rival.frequency for rival in family) for family in families]
    for family, total in zip(families, totals, strict=True):
        passed: dict[Test, dict[Place, str]] = defaultdict(dict)
        sample = [(rival, place) for rival in family for place in templates.places(db, int(rival.id))]
        for rival, place in sample:
            for test, witness in _tests(rival, tester_of(place[0]), place[1:3], own_classes):
                passed[test][place] = witness
        found.append(passed)
        scales.append(total / max(len(sample), 1))
    for number, (family, passed) in enumerate(zip(families, found, strict=True)):
        share, good = totals[number] / sum(totals), []
        for test, witnesses in passed.items():
            is_class = test.condition.kind == CLASS
            if len(witnesses) < 2 or (number == 0 and not is_class):
                continue
            # A rival of which only some examples are kept may have unseen ones that pass.
            masses = [
                (len(each.get(test, ())) + 0.3 * (scale > 1)) * scale for each, scale in zip(found, scales, strict=True)
            ]
            precision = masses[number] / sum(masses)
            is_own = is_class and test.condition.value in own_classes
            kinds = len(set(witnesses.values())) if is_class else len(witnesses)
            if is_own:
                sound = precision >= max(OWN_CLASS_PRECISION, share + 0.05)
            else:
                sound = precision >= PRECISION and kinds > 1 and share**kinds <= CHANCE and len(witnesses) >= fewest
            if sound:
                good.append((not is_own, not is_class, -len(witnesses), test))
        explained: set[Place] = set()
        for *_, test in sorted(good)[:MOST_CONDITIONS]:
            if not explained.issuperset(passed[test]) or test.condition.value in own_classes:
                explained.update(passed[test])
                yield family[0], test, list(passed[test])


def _tests(rival: StoredTemplate, tester: Tester, span: Span, own_classes: set[str]) -> Iterator[tuple[Test, str]]:
    """The conditions that one occurrence passes, each with the word that passes it."""
    sentence, template, (start, end) = tester.sentence, rival.template, span
    if any(piece.conditions[0] == (PHRASE, NO_CONSTITUENT) for piece in (*template.pieces[:1], *template.pieces[-1:])):
        return  # where such a template begins or ends is arbitrary, and so are its neighbours
    for offset, position in ((-1, start - 1), (1, end)):
        if not 0 <= position < len(sentence):
            continue
        if sentence.forms[position].isalpha() and not sentence.is_placeholder(position):
            yield Test(0, offset, Condition(WORD, sentence.forms[position])), ""
        for reading in tester.neighbours(position, offset > 0) if template.selects_word else ():
            # The shipped classes are of nouns; a user's own hold whatever the tagger took their words for.
            is_noun = reading.tag in (*NOUN_PHRASE_TAGS, "", NO_CONSTITUENT)
            for name in tester.classes(reading):
                if is_noun or name in own_classes:
                    yield Test(0, offset, Condition(CLASS, name)), sentence.lemmas[reading.head]
    if template.selects_word or all(piece.conditions[0].kind != WORD for piece in template.pieces):
        return
    for match in [match for match in Matcher(tester).matches(grammar_of([rival]), start) if match.end == end][:1]:
        for item in template.targets[0].output:
            if isinstance(item, Slot) and (piece := match.pieces[item.piece - 1]):
                for name in tester.classes(piece) if piece.tag in (*NOUN_PHRASE_TAGS, NO_CONSTITUENT) else ():
                    yield Test(item.piece, 0, Condition(CLASS, name)), sentence.lemmas[piece.head]


def _refined(template: Template, test: Test) -> Template:
    if not test.piece:
        return replace(template, context=(Neighbour(test.offset, (test.condition,)),))
    pieces = list(template.pieces)
    kept = [each for each in pieces[test.piece - 1].conditions if each != (PHRASE, NO_CONSTITUENT)]
    pieces[test.piece - 1] = pieces[test.piece - 1]._replace(conditions=(*kept, test.condition))
    return replace(template, pieces=tuple(pieces))
