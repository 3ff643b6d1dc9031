"""Which stored sentences an edit may touch, judging by the rows that it changed."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..grammar.rules.constraints import term_template
from ..grammar.rules.holding import Holders
from ..learn.effects import in_fair_order
from ..store import classes, examples, lexicon, templates
from ..store.edits import Change
from ..store.templates import LEARNED
from ..translate.translator import Translator

_MOST_SOUGHT = 400
"""For more changed rows than this, every sentence is looked at."""
_RAREST_WORDS = 2


class Touched(NamedTuple):
    """Ids of pairs, the likeliest first. With `by_rules`, the edit changed no pair and no count of the table."""

    ids: list[int]
    by_rules: bool


def touched(changes: Sequence[Change], before: Translator, after: Translator) -> Touched:
    holders, sides = Holders(before.index, before.rulebook), (before, after)
    rows: dict[str, set[int]] = {}
    for change in changes:
        rows.setdefault(change.table, set()).add(change.row_id)
    stored = [[templates.get(side.db, each) for side in sides] for each in rows.get("templates", ())]
    by_rules = rows.keys().isdisjoint(["sentence_pairs", "placeholder_patterns"]) and not any(
        None in both and each.origin == LEARNED and each.frequency for both in stored for each in both if each
    )
    terms = [lexicon.term(side.db, each) for side in sides for each in rows.get("glossary", ())]
    rules = {each.template for both in stored for each in both if each}
    rules |= {term_template(term).template for term in terms if term}
    if len(rules) > _MOST_SOUGHT:
        return Touched(in_fair_order(holders.all), by_rules)
    groups = [set().union(*map(holders.of_template, rules))]
    if rows.keys() & {"classes", "class_members"}:
        old, new = (
            {(each.name.lower(), word) for each in classes.read(side.db) for word in each.members} for side in sides
        )
        names = {name for name, _ in old ^ new} | (before.rulebook.classes.chosen ^ after.rulebook.classes.chosen)
        # The other members too, as what was learned of their class may change.
        groups.insert(0, holders.of_any(word for _, word in old ^ new))
        groups.append(holders.of_any(word for side in sides for word in side.rulebook.classes.members_of(names)))
    if pairs := rows.get("sentence_pairs"):
        groups += [pairs & holders.all, holders.of_words(set(_relearned_words(pairs, before, after)))]
    if "placeholder_patterns" in rows:
        cuts = [side.analyser.language.tokenize for side in sides]
        groups.append({p.id for p in examples.pairs(before.db) if cuts[0](p.source).forms != cuts[1](p.source).forms})
    return Touched(list(dict.fromkeys(each for group in groups for each in in_fair_order(group))), by_rules)


def _relearned_words(ids: set[int], before: Translator, after: Translator) -> Iterator[str]:
    """The words whose links changed; of a pair that comes or goes, the rarest, for which it matters most."""
    known, seen = before.index.lexemes.ids, before.index.lemma_tallies["seen"]
    for example_id in ids:
        old, new = (examples.get(side.db, example_id) for side in (before, after))
        if old and new:
            yield from (old.source.lemmas[word] for word, _ in set(old.links) ^ set(new.links))
        elif example := old or new:
            lemmas = {lemma for lemma in example.source.lemmas if lemma in known}
            yield from sorted(lemmas, key=lambda lemma: (seen[known[lemma]], lemma))[:_RAREST_WORDS]
