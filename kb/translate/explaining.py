"""Adds to a derivation what only `explain` needs: each step's text, rivals and examples."""

import re
from collections.abc import Callable, Iterator

from ..analysis.example import Example
from ..analysis.languages import Language
from ..analysis.sentence import NO_CONSTITUENT, Sentence, Span
from ..store import edits, examples, templates
from ..store.database import Database
from ..store.templates import TAUGHT, StoredTemplate
from .derivation import Derivation, Evidence, Rival
from .derived import Origin
from .matching import rank
from .memory import Recollection, memory_template
from .problem import Problem
from .rulebook import Rulebook
from .segments import write
from .telling import loss

SHOWN_EXAMPLES = 3
SHOWN_RIVALS = 5

Rivals = Callable[[Derivation], Iterator[tuple[Rival, list[str]]]]


def unit_ranges(text: str, language: Language) -> list[Span]:
    """The characters of each unit of a text."""
    ranges, position = [], 0
    for unit in language.split_units(text):
        position = max(text.find(unit, position), position)
        ranges.append((position, position + len(unit)))
        position += len(unit)
    return ranges


def evidence(db: Database, stored: StoredTemplate, language: Language, limit: int) -> list[Evidence]:
    """The examples behind a template."""
    if isinstance(stored.id, int):
        places = templates.places(db, stored.id, limit)
        # A correction that was replaced and then restored has lost the marks of its templates.
        if not places and stored.origin == TAUGHT and limit:
            taught = edits.added_by(db, stored.edit_id, "sentence_pairs")
            return evidence(db, stored._replace(id=f"e{taught}"), language, limit)
    elif origin := Origin.named(stored.id):
        places = [(origin.example, *origin.source, *origin.target)]
    elif re.fullmatch(r"e\d{1,9}", stored.id) and (pair := examples.pair(db, int(stored.id[1:]))):
        return [Evidence(pair.id, pair.source, pair.target, (0, len(pair.source)), (0, len(pair.target)))]
    else:
        places = []
    found = [(examples.get(db, example_id), spans) for example_id, *spans in places]
    return [_marked(example, language, *spans) for example, spans in found if example]


def _marked(example: Example, language: Language, start: int, end: int, low: int, high: int) -> Evidence:
    source, units = example.source, unit_ranges(example.target, language)[low:high]
    first = source.starts[start] if start < len(source) else 0
    words = (first, first + len(source.excerpt(start, min(end, len(source)))))
    return Evidence(example.id, source.text, example.target, words, (units[0][0], units[-1][1]) if units else (0, 0))


def explain(
    root: Derivation,
    sentence: Sentence,
    rulebook: Rulebook,
    problem: Problem | None = None,
    rivals_of: Rivals | None = None,
    recollection: Recollection | None = None,
) -> None:
    language = rulebook.target
    for step in root.walk():
        chosen = [word.text for word in step.words]
        parts = [chosen] if step.gap is None or step is root else [chosen[: step.gap], chosen[step.gap :]]
        step.translation = "…".join(map(language.join, parts))
        if step.template:
            step.examples = evidence(rulebook.db, step.template, language, SHOWN_EXAMPLES)
        found = [
            *(rivals_of(step) if rivals_of else ()),
            *(_written_rivals(step, problem) if problem else ()),
        ]
        for rival, units in found:
            whole = write(_substituted(root, step, units), sentence, language)
            step.rivals.append(rival._replace(translation=language.join(units), sentence=whole))
    if recollection:
        root.translation = recollection.pair.target
        reason = "your correction comes first" if recollection.is_correction else "the memory has it no more often"
        root.rivals = [Rival(memory_template(pair), pair.target, pair.target, reason) for pair in recollection.rivals]


def _written_rivals(step: Derivation, problem: Problem) -> Iterator[tuple[Rival, list[str]]]:
    """The other written templates that match a pinned span with the same slots."""
    parts = {(each.start, each.end): each for each in reversed(list(step.walk())[1:])}

    def fill(span: Span) -> Derivation:
        if span in parts:
            return parts[span]
        blank = problem.step(span, None, "")
        blank.write([blank.source])
        return blank

    same_span = [each for each in step.walk() if (each.start, each.end) == (step.start, step.end)]
    told = {each.template.id for each in same_span if each.template}
    matches = sorted((each for each in problem.written if each.span == (step.start, step.end)), key=rank, reverse=True)
    winner = next((each for each in matches if each.stored == step.template), None)
    for match in matches if winner else ():
        # A template of another tag is another layer of the tree, unless the span's tag is free.
        is_rival = winner and (match.tag == winner.tag or NO_CONSTITUENT in (match.tag, winner.tag))
        if winner and is_rival and match.stored and match.stored.id not in told and len(told) <= SHOWN_RIVALS:
            told.add(match.stored.id)
            units = [word.text for word in problem.apply(match, fill).words]
            yield Rival(match.stored, "", "", loss(match, winner)), units


def _substituted(root: Derivation, step: Derivation, units: list[str]) -> list[str]:
    """The root's units with these in place of the step's."""
    own = set(step.words)
    earlier = {word for each in root.walk() if each.end <= step.start for word in each.words}
    place = next((at for at, word in enumerate(root.words) if word in own), len(earlier))
    kept = [word.text for word in root.words if word not in own]
    return [*kept[:place], *units, *kept[place:]]
