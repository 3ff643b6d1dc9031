"""Learns each lemma's decision list from the examples' word links.

A row says that a word is usually translated in one way where a neighbour or a tied word is some word, or is in
some class. Its evidence is how far the condition raises the log odds of that translation. A list depends on its
lemma's occurrences and the classes alone.
"""

import contextlib
import functools
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ..analysis.example import PLACEHOLDER_SYMBOLS, UNPAIRED, Example, Link
from ..analysis.lang import Language
from ..analysis.lexicon.classes import default_classes
from ..analysis.parse.trust import NO_PARSER
from ..analysis.sentence import PLACEHOLDER_KINDS
from ..grammar.rules.conditions import Tester, spelling
from ..grammar.rules.decision_list import FIRM_SHARE, Clue, clues, conditioned
from ..grammar.rules.word_classes import WordClasses
from ..sizes import FEWEST_TO_KEEP_LISTS
from ..store import classes as stored_classes
from ..store import examples, selection, templates
from ..store.database import Database
from ..store.selection import LearnedEntry
from ..templates.printing import format_source, format_target
from ..templates.template import CATEGORY, CLASS, WORD, Condition, Neighbour, Piece, Target, Template

FEWEST = 2
"""A translation is seen this often before a list may choose it, and as often under a row's condition."""
LEAST_SHARE = 0.33
"""A row's translation needs this share of the occurrences that have a translation of their own."""
LEAST_WRITTEN = 0.15
"""It also needs this share of all occurrences, so that a word that is mostly left out is not forced in."""
LEAST_EVIDENCE = 0.7
LEAST_SURPRISE = {False: 1.1, True: 0.6}
"""For a word and for a class: the least log-likelihood ratio of a row's examples, times its place's prior."""
PRIOR: dict[int | str, float] = {"obj": 1.0, "noun": 1.0, "verb": 1.5, "subj": 3.0, -1: 3.0, 1: 2.5}
"""How many occurrences the usual shares count for. Places that seldom select get more: their hits are mostly luck."""
_SUREST = 0.9
"""A share counts as no more than this, or what is nearly always so would have boundless evidence."""
DAMPING = 0.4
"""A member of a class counts as its occurrences to this power, so that a common one does not speak for the rest."""
OFFERED_SHARE = 0.5
"""A row is offered to settle a conflict only if this share of its examples agree."""
SHOWN_EXAMPLES = 3
COMMON = 60
"""The links from which a lemma's list is only counted on, and not learned again, when a few examples change."""
MOST_UPDATED = 100
"""With more changed examples than this, all lists are learned again."""
_MOST_CLASSES = 10
"""With more changed classes than this, all lists are learned again."""
_LONGEST = 4
_PLACEHOLDERS = frozenset([*PLACEHOLDER_SYMBOLS.values(), UNPAIRED])

Units = tuple[str, ...]


Rendering = tuple[Units, Units, Units]
"""The unit before those that a word is linked to, those, and the one after. These are plain tuples for speed."""
Occurrence = tuple[int, int, int, Rendering]
"""The example's id, the word's position, the position of its first unit, and its rendering."""
Member = tuple[Clue, list[Occurrence]]
Test = tuple[int | str, str, str]
"""A place, and the kind and value of a condition."""


class Usage:
    """The occurrences of one lemma with their clues. Of those without a translation of their own, only the clues."""

    def __init__(self) -> None:
        self.linked: list[Occurrence] = []
        self.clues: list[list[Clue]] = []
        self.unlinked: list[Clue] = []

    def by_clue(self) -> dict[Clue, list[Occurrence]]:
        found = defaultdict(list)
        for occurrence, own in zip(self.linked, self.clues, strict=True):
            for clue in own:
                found[clue].append(occurrence)
        return found

    def unlinked_by_test(self) -> dict[Test, int]:
        found: dict[Test, int] = defaultdict(int)
        for (place, kind, value, names), times in Counter(self.unlinked).items():
            found[place, kind, value] += times
            for name in names:
                found[place, CLASS, name] += times
        return found


def _parts(rendering: Rendering) -> set[Units]:
    """The translations that a rendering may be an instance of."""
    before, linked, after = rendering
    inner = {linked[start:end] for start in range(len(linked)) for end in range(start + 1, len(linked) + 1)}
    return inner | {before + linked, linked + after}


class Basis(NamedTuple):
    """What lists are learned with, besides the examples."""

    classes: WordClasses
    target: Language
    is_small: bool

    @classmethod
    def of(cls, db: Database, source: Language, target: Language) -> "Basis":
        return cls(WordClasses(stored_classes.read(db), source), target, examples.last_id(db) < FEWEST_TO_KEEP_LISTS)


def learn_lists(db: Database, source: Language, target: Language, without: Collection[int] = ()) -> None:
    """Learn every list from the stored examples, less some."""
    kept = (example for example in examples.read(db) if example.id not in without)
    selection.replace(db, learned_lists(Basis.of(db, source, target), kept))


def update_class_rows(db: Database, source: Language, target: Language, names: Collection[str]) -> None:
    """Learn again the rows that test some classes, which have changed.

    Only the examples that hold a member need their clues. Of the rest, only how they translate a word matters.
    """
    basis = Basis.of(db, source, target)
    rows = selection.linked_words(db)
    holding = selection.holders(rows, basis.classes.members_of(names))
    is_parsed = db.setting("parser") != NO_PARSER
    if (
        not (source.spaced and is_parsed)
        or len(rows) < FEWEST_TO_KEEP_LISTS
        or 2 * len(holding) > len(rows)
        or len(names) > _MOST_CLASSES
    ):
        learn_lists(db, source, target)
        return
    usages = _usages(filter(None, (examples.get(db, each) for each in sorted(holding))), basis.classes)
    for lemma, usage in list(usages.items()):
        usage.clues = [[clue for clue in own if any(name in names for name in clue.classes)] for own in usage.clues]
        if not any(usage.clues):
            del usages[lemma]
    for row in (each for each in rows if each.id not in holding):
        lemmas = row.lemmas.split()
        if not usages.keys().isdisjoint(lemmas):
            symbols = tuple(row.symbols.split())
            for position, (low, high) in _linked_runs(
                row.links_of(at for at, each in enumerate(lemmas) if each in usages)
            ).items():
                if high - low <= _LONGEST:
                    usages[lemmas[position]].linked.append((row.id, position, low, _rendering(symbols, low, high)))
                    usages[lemmas[position]].clues.append([])
    tested = {*usages, *selection.lemmas_testing_classes(db)}
    sides = {conditioned(lemma, place, CLASS, name) for lemma in tested for place in PRIOR for name in names}
    learned = (entry for lemma in sorted(usages) for entry in _decision_list(lemma, usages[lemma], basis))
    selection.replace(db, [entry for entry in learned if entry.row.source_side in sides], sides, "source_side")


@contextlib.contextmanager
def lists_without(db: Database, source: Language, target: Language, set_aside: Collection[int]) -> Iterator[None]:
    """Meanwhile the base has the lists that it would have without some examples."""
    if not set_aside:
        yield
        return
    db.run("SAVEPOINT set_aside")
    try:
        learn_lists(db, source, target, set_aside)
        yield
    finally:
        if db.connection.in_transaction:  # a full disk has rolled everything back already
            db.run("ROLLBACK TO set_aside")
            db.run("RELEASE set_aside")


def update_lists(db: Database, source: Language, target: Language, ids: Collection[int], leaving: bool = False) -> None:
    """Take in some stored examples; with `leaving`, take them out, before their rows are changed or deleted."""
    without = set(ids) if leaving else set()
    if len(ids) > MOST_UPDATED:
        learn_lists(db, source, target, without)
        return
    basis = Basis.of(db, source, target)
    usages = _usages(filter(None, (examples.get(db, each) for each in ids)), basis.classes)
    common = set() if basis.is_small else selection.common_lemmas(db, usages, COMMON)
    for lemma in common:
        _count(db, lemma, usages[lemma], target, -1 if leaving else 1)
    if rare := usages.keys() - common:
        holding = (examples.get(db, each) for each in selection.examples_with(db, rare) if each not in without)
        selection.replace(db, learned_lists(basis, filter(None, holding), rare), rare)


@functools.lru_cache(1 << 16)
def plain_source(lemma: str) -> str:
    """The source side of a lemma's templates that have no condition."""
    return format_source(Template(lemma, (), (), selects_word=True))


def _count(db: Database, lemma: str, usage: Usage, target: Language, sign: int) -> None:
    """Keep the counts of a list's rows true, leaving which rows it has and their order."""
    by_clue, unlinked = usage.by_clue(), Counter(usage.unlinked)
    for clue in {*by_clue, *unlinked}:
        (place, kind, value, names), occurrences = clue, by_clue.get(clue, [])
        sources = [conditioned(lemma, place, kind, value), *(conditioned(lemma, place, CLASS, name) for name in names)]
        given = Counter(_spelled(units, target) for *_, rendering in occurrences for units in _parts(rendering))
        for template_id, target_side in selection.targets_of(db, sources):
            selection.count(db, template_id, sign * (len(occurrences) + unlinked[clue]), sign * given[target_side])


def learned_lists(basis: Basis, found: Iterable[Example], only: Collection[str] | None = None) -> list[LearnedEntry]:
    """The rows of all the lists, or of some lemmas'. This does not read the base, so a worker can do it."""
    kept = {example.id: example for example in found} if basis.is_small else {}
    usages, learned = _usages(kept.values() if basis.is_small else found, basis.classes, only), list[LearnedEntry]()
    for lemma in sorted(usages):
        usage = usages.pop(lemma)
        learned += [*_decision_list(lemma, usage, basis), *(_in_context(lemma, usage, basis, kept) if kept else ())]
    return learned


def _usages(found: Iterable[Example], classes: WordClasses, only: Collection[str] | None = None) -> dict[str, Usage]:
    usages: dict[str, Usage] = defaultdict(Usage)
    renderings: dict[Rendering, Rendering] = {}  # equal ones are kept once
    for example in (each for each in found if not each.background):
        lemmas, symbols = example.source.lemmas, example.symbols
        word_clues = clues(Tester(example.source, classes.language, classes.of), classes.chosen)
        runs = _linked_runs(example.links)
        for position, lemma in enumerate(lemmas):
            if (only is not None and lemma not in only) or not _is_word(lemma):
                continue
            usage, (low, high) = usages[lemma], runs.get(position, (0, 0))
            if 0 < high - low <= _LONGEST:
                rendering = _rendering(symbols, low, high)
                usage.linked.append((example.id, position, low, renderings.setdefault(rendering, rendering)))
                usage.clues.append(word_clues[position])
            else:
                usage.unlinked += word_clues[position]
    return usages


def _rendering(symbols: Units, low: int, high: int) -> Rendering:
    return symbols[low - 1 : low] if low else (), symbols[low:high], symbols[high : high + 1]


def _linked_runs(links: Iterable[Link]) -> dict[int, tuple[int, int]]:
    """For each linked word, the first run of units in a row that it is linked to."""
    runs: dict[int, tuple[int, int]] = {}
    for word, unit in sorted(links):
        low, high = runs.get(word, (unit, unit))
        if unit == high:
            runs[word] = low, unit + 1
    return runs


@functools.lru_cache(1 << 16)
def _is_word(text: str) -> bool:
    return text not in PLACEHOLDER_KINDS and text not in _PLACEHOLDERS and any(map(str.isalpha, text))


class Translations:
    """What a lemma is translated by often enough to be chosen, and how usual each is."""

    def __init__(self, usage: Usage) -> None:
        renderings = Counter([occurrence[-1] for occurrence in usage.linked])
        linked: dict[Units, int] = defaultdict(int)
        for (_, units, _), times in renderings.items():
            linked[units] += times
        known = {units for units, times in linked.items() if times >= FEWEST and all(map(_is_word, units))}
        self.commonest = max(linked, key=lambda units: (linked[units], units), default=())
        self.given = {each: known & _parts(each) for each in renderings} if known and len(linked) > 1 else {}
        """Empty where there is nothing to choose between."""
        self.usual: dict[Units, float] = defaultdict(float)
        total = renderings.total() + 0.5
        for rendering, given in self.given.items():
            for units in given:
                self.usual[units] += renderings[rendering] / total


class Indicator(NamedTuple):
    """A condition that speaks for a translation. `held` and `offer` are as in `LearnedEntry`."""

    test: Test
    units: Units
    giving: list[Occurrence]
    held: int
    evidence: float
    offer: tuple[int, int] | None


def indicators(usage: Usage, classes: WordClasses, prior: float | None = None) -> Iterator[Indicator]:
    """The conditions that speak for one of a usage's translations. Without a `prior`, each place has its own."""
    translations = Translations(usage)
    given, usual = translations.given, translations.usual
    if not given:
        return
    unlinked = usage.unlinked_by_test()
    for (place, kind, value), members in _conditions(usage).items():
        shares = _sound_shares(members, translations, prior or PRIOR[place], value if kind == CLASS else "", classes)
        if not shares or not _reads_back(kind, value, classes.language):
            continue
        units, linked = _best(shares, usual), [each for _, occurrences in members for each in occurrences]
        giving = sorted(each for each in linked if units in given[each[-1]])
        held = len(linked) + unlinked[place, kind, value]
        if len(giving) < LEAST_WRITTEN * held:
            continue
        mends = sum(translations.commonest not in given[each[-1]] for each in giving)
        breaks = sum(translations.commonest in given[each[-1]] for each in linked) - (len(giving) - mends)
        is_offered = mends > breaks and mends >= FEWEST and len(giving) >= OFFERED_SHARE * (held + 1)
        evidence = round(_evidence(shares[units], usual[units]), 3)
        yield Indicator((place, kind, value), units, giving, held, evidence, (mends, breaks) if is_offered else None)


def _decision_list(lemma: str, usage: Usage, basis: Basis) -> Iterator[LearnedEntry]:
    for (place, kind, value), units, giving, held, evidence, offer in indicators(usage, basis.classes):
        context = (Neighbour(place, (Condition(kind, value),)),)
        template = Template(lemma, (), (Target((basis.target.join(units),)),), context, selects_word=True)
        shown = [_place(each, units) for each in giving[:: math.ceil(len(giving) / SHOWN_EXAMPLES)]]
        row = templates.row_of(template, basis.classes.language)
        yield LearnedEntry(row, plain_source(lemma), len(giving), held, evidence, shown, offer)


def _in_context(lemma: str, usage: Usage, basis: Basis, by_id: Mapping[int, Example]) -> Iterator[LearnedEntry]:
    """Lü's rows, for a base in which few conditions recur: one for each translation that was seen just once.

    Each tests the tag before the word, its own, and the next word that is no determiner.
    """
    times = Counter(rendering[1] for *_, rendering in usage.linked)
    for occurrence in usage.linked if max(times.values(), default=0) >= FEWEST else ():
        example_id, position, _, (_, units, _) = occurrence
        if times[units] > 1 or not all(map(_is_word, units)):
            continue
        sentence, tags = by_id[example_id].source, by_id[example_id].source.tags
        context = [Neighbour(-1, (Condition(CATEGORY, tags[position - 1]),))] if position and tags[position] else []
        for offset, at in enumerate(range(position + 1, min(position + 3, len(sentence))), 1):
            context.append(
                Neighbour(offset, (Condition(CATEGORY if sentence.is_placeholder(at) else WORD, sentence.forms[at]),))
            )
            if tags[at] not in ("DT", "PRP$"):
                break
        if context and tags[position]:
            own, target = (Piece((Condition(CATEGORY, tags[position]),)),), Target((basis.target.join(units),))
            template = Template(lemma, own, (target,), tuple(context), selects_word=True)
            row = templates.row_of(template, basis.classes.language)
            yield LearnedEntry(row, plain_source(lemma), 1, 1, LEAST_EVIDENCE, [_place(occurrence, units)], None)


def _conditions(usage: Usage) -> dict[Test, list[Member]]:
    """The conditions that held often enough, each with its occurrences, word by word."""
    found = defaultdict(list)
    for member in usage.by_clue().items():
        (place, kind, value, names), occurrences = member
        if len(occurrences) >= FEWEST or names:
            found[place, kind, value].append(member)
        for name in names:
            found[place, CLASS, name].append(member)
    return {key: members for key, members in found.items() if len(members) >= FEWEST or len(members[0][1]) >= FEWEST}


def _sound_shares(
    members: Sequence[Member], translations: Translations, prior: float, name: str, classes: WordClasses
) -> dict[Units, float]:
    """The translations that a condition speaks for, each with its smoothed share. `name` is its class, if any."""
    weighted: dict[Units, float] = defaultdict(float)
    seen: dict[Units, int] = defaultdict(int)
    witnesses: dict[Units, list[Clue]] = defaultdict(list)
    held, weight = 0, 0.0
    for clue, occurrences in members:
        size = len(occurrences)
        each_weighs = size ** (DAMPING - 1) if name else 1.0
        held, weight = held + size, weight + each_weighs * size
        own: dict[Units, int] = defaultdict(int)
        for occurrence in occurrences:
            for units in translations.given[occurrence[-1]]:
                own[units] += 1
        for units, times in own.items():
            weighted[units] += each_weighs * times
            seen[units] += times
            witnesses[units].append(clue)
    shares = {}
    for units, times in seen.items():
        usual = translations.usual[units]
        share = (weighted[units] + prior * usual) / (weight + prior)
        if times < FEWEST or share <= usual:
            continue
        # A user's class needs no more than to agree with its examples, and to tell them from the others.
        is_vouched_for = name in classes.chosen and times >= max(FIRM_SHARE, usual + 0.05) * held
        if is_vouched_for or (
            share >= LEAST_SHARE
            and _evidence(share, usual) >= LEAST_EVIDENCE
            and times * math.log(share / usual) >= LEAST_SURPRISE[bool(name)] * prior
            and (not name or _speak_for(witnesses[units], name, classes.language))
        ):
            shares[units] = share
    return shares


def _speak_for(witnesses: Sequence[Clue], name: str, language: Language) -> bool:
    """One word alone speaks only for its narrowest class: "violin" for bowed instruments, but not for artifacts."""
    sizes, words = _sizes(language.code), {clue.value for clue in witnesses}
    return len(words) > 1 or sizes[name] == min(sizes[other] for other in witnesses[0].classes)


@functools.cache
def _sizes(language_code: str) -> Counter[str]:
    return Counter(name for names in default_classes(language_code).values() for name in names)


def _best(shares: Mapping[Units, float], usual: Mapping[Units, float]) -> Units:
    """The likeliest translation, or a longer one that holds it and tells more, as 一只 does for 一."""
    first = set(max(shares, key=lambda units: (shares[units], units)))
    longer = [units for units in shares if first.issubset(units)]
    return max(longer, key=lambda units: (shares[units] * math.log(shares[units] / usual[units]), units))


def _evidence(share: float, usual: float) -> float:
    share, usual = min(share, _SUREST), min(usual, _SUREST)
    return math.log(share / (1 - share)) - math.log(usual / (1 - usual))


def _reads_back(kind: str, value: str, language: Language) -> bool:
    """Whether a condition on a word would find that word, which alone may be cut otherwise than in its sentence."""
    return kind in (CLASS, CATEGORY) or not language.spaced or spelling(value, language)[0] == [value]


def _spelled(units: Units, language: Language) -> str:
    return format_target(Target((language.join(units),)), selects_word=True)


def _place(occurrence: Occurrence, units: Units) -> templates.Place:
    example, position, first_unit, (before, linked, after) = occurrence
    around = before + linked + after
    start = next(at for at in range(len(around)) if around[at : at + len(units)] == units) + first_unit - len(before)
    return example, position, position + 1, start, start + len(units)
