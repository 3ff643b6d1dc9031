"""Mending a link between two words in every pair at once."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ..errors import InputError
from ..progress import SILENT
from ..store import examples, lexicon
from ..store.edits import Journal
from .base import Base

if TYPE_CHECKING:
    from ..align.link_rules import LinkRule


class Linking(Base):
    def forbid_link(self, word: str, target: str) -> int:
        """Never link these two, in the stored pairs or in later ones. Returns how many pairs were learned again."""
        with self._editing("forbid link", f"{word} – {target}") as journal:
            return set_link_rule(self, journal, word, target, required=False)

    def require_link(self, word: str, target: str) -> int:
        """Link these two wherever a pair has both. Returns how many pairs were learned again."""
        with self._editing("require link", f"{word} – {target}") as journal:
            return set_link_rule(self, journal, word, target, required=True)

    def release_link(self, word: str, target: str) -> int:
        """Leave these two to the aligner again. Returns how many pairs were learned again."""
        with self._editing("release link", f"{word} – {target}") as journal:
            return set_link_rule(self, journal, word, target, required=None)

    def link_rules(self) -> list["LinkRule"]:
        """The links that are forbidden or required, the oldest first."""
        from ..align.link_rules import LinkRule

        with self._reading() as db:
            return list(map(LinkRule._make, lexicon.link_rules(db).values()))


def set_link_rule(base: Base, journal: Journal, word: str, target: str, required: bool | None) -> int:
    """Require a link, forbid it, or with None drop its rule. Returns how many pairs were learned again."""
    db, language = base._db, base._target
    units = list(map(language.normalize, language.split_units(target)))
    if len(word.split()) != 1 or (base._source.spaced and len(base._source.tokenize(word)) != 1):
        raise InputError(f"{word!r} is not one word. Name one, as `calque examples show` has it.")
    if not units:
        raise InputError(f"{target!r} has no word. Name what {word} is linked to.")
    word, target = base._source.normalize(word.strip()), language.join(units)
    row_id = next((each for each, rule in lexicon.link_rules(db).items() if rule[:2] == (word, target)), None)
    if required is None and row_id is None:
        raise InputError(f"{base.path} has no rule for {word} and {target}. `calque links list` shows them.")
    if row_id is None:
        journal.insert("link_rules", word=word, target=target, required=required)
    elif required is None:
        journal.delete("link_rules", row_id)
    else:
        journal.update("link_rules", row_id, required=required)
    # Links that a person made one by one may be forbidden, but are not made anew.
    spared = {} if required is False else examples.mended(db)
    found = (examples.get(db, each) for each in examples.ids_with_word(db, word) if each not in spared)
    holding = [
        each
        for each in found
        if each and f" {' '.join(units)} " in f" {' '.join(map(language.normalize, each.symbols))} "
    ]
    if not holding:
        base._progress.notice(f"No stored pair has both {word} and {target}.")
        return 0
    learner = replace(base._learner(), progress=SILENT)
    rules = learner.link_rules()
    linked = learner.linked_afresh(holding) if required is None else holding
    linked = [replace(each, links=rules.applied(each.source, each.symbols, each.links)) for each in linked]
    changed = [(old, new) for old, new in zip(holding, linked, strict=True) if old.links != new.links]
    if changed:
        base._progress.stage("Learning again")
        before, after = zip(*changed, strict=True)
        for example in before:
            journal.changing("sentence_pairs", example.id)
        learner.recount_links(before, after)
        learner.unlearn(before)
        learner.learn_example(*after)
    return len(changed)
