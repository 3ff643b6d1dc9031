"""Adds to a derivation what only `explain` needs: each step's text, rivals and examples."""

import re
from collections.abc import Callable, Iterable, Iterator

from ..analysis.example import Example
from ..analysis.lang import Language
from ..analysis.sentence import NO_CONSTITUENT, Sentence, Span
from ..grammar.derivation import Derivation, Evidence, Rival, substituted
from ..grammar.rules.conditions import Match
from ..grammar.rules.constraints import open_slots
from ..grammar.rules.decoder_input import DecoderInput
from ..grammar.rules.disabled import loosened
from ..grammar.rules.from_example import Origin
from ..grammar.rules.matcher import Matcher, standing
from ..grammar.rules.reasons import loss, other_tags
from ..grammar.rules.rulebook import DERIVED, Rulebook
from ..grammar.rules.trie import grammar_of
from ..grammar.rules.why_not import name_near_misses
from ..store import edits, examples, templates
from ..store.database import Database
from ..store.templates import LEARNED, TAUGHT, StoredTemplate
from ..templates.printing import format_template
from ..writing.detokenize import fragment, write
from ..writing.style import Style
from .translation_memory import MemoryMatch, memory_template

SHOWN_EXAMPLES = 3
FEWEST_RIVALS, SHOWN_RIVALS = 2, 5

Rivals = Callable[[Derivation], Iterator[tuple[Rival, list[str]]]]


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
    return evidence_at(db, places, language)


def evidence_at(db: Database, places: Iterable[templates.Place], language: Language) -> list[Evidence]:
    found = [(examples.get(db, example_id), spans) for example_id, *spans in places]
    return [_marked(example, language, *spans) for example, spans in found if example]


def _marked(example: Example, language: Language, start: int, end: int, low: int, high: int) -> Evidence:
    source, target = example.source, language.stored_units(example.target, example.symbols)
    units = [(at, at + len(unit)) for at, unit in zip(target.starts[low:high], target.words[low:high], strict=True)]
    first = source.starts[start] if start < len(source) else 0
    words = (first, first + len(source.excerpt(start, min(end, len(source)))))
    return Evidence(example.id, source.text, example.target, words, (units[0][0], units[-1][1]) if units else (0, 0))


def explain(
    root: Derivation,
    sentence: Sentence,
    rulebook: Rulebook,
    style: Style,
    decoder_input: DecoderInput | None = None,
    rivals_of: Rivals | None = None,
    memory_match: MemoryMatch | None = None,
) -> None:
    language = rulebook.target
    for step in root.walk():
        chosen = [word.text for word in step.words]
        parts = [chosen] if step.gap is None or step is root else [chosen[: step.gap], chosen[step.gap :]]
        step.translation = "…".join(fragment(part, language) for part in parts)
        if step.template:
            step.examples = evidence(rulebook.db, step.template, language, SHOWN_EXAMPLES)
        found = [
            *(rivals_of(step) if rivals_of else ()),
            *(_written_rivals(step, decoder_input) if decoder_input else ()),
        ]
        if decoder_input and step.template and step.template.origin in (LEARNED, DERIVED):
            slots = [(child.start, child.end) for child in step.children]
            unmet = other_tags(step.template.template, (step.start, step.end), slots, decoder_input.sentence)
            pruned = _pruned_rivals(step, decoder_input, [chosen, *(units for _, units in found)])
            found += [(rival._replace(reason=rival.reason + unmet), units) for rival, units in pruned]
            step.reason += unmet
        for rival, units in found:
            whole = write(substituted(root, step, units), sentence, style)
            step.rivals.append(rival._replace(translation=fragment(units, language), sentence=whole))
    if decoder_input:
        name_near_misses(root, decoder_input)
    if memory_match:
        root.translation = memory_match.pair.target
        reason = (
            "your correction comes first"
            if memory_match.is_correction
            else "the memory has one that is newer, commoner or for this context"
        )
        root.rivals = [Rival(memory_template(pair), pair.target, pair.target, reason) for pair in memory_match.rivals]


def _units(match: Match, step: Derivation, decoder_input: DecoderInput) -> list[str]:
    """What a rival gives, with its slots translated as they are under the step, or else left as they stand."""
    parts = {(each.start, each.end): each for each in reversed(list(step.walk())[1:])}

    def fill(span: Span) -> Derivation:
        if span in parts:
            return parts[span]
        blank = decoder_input.step(span, None, "")
        blank.write([blank.source])
        return blank

    return [word.text for word in decoder_input.apply(match, fill).words]


def _pruned_rivals(
    step: Derivation, decoder_input: DecoderInput, told: list[list[str]]
) -> Iterator[tuple[Rival, list[str]]]:
    """The stored templates for the same words that fell too far behind for the search to score them."""
    assert step.template is not None
    slots, matcher = {(child.start, child.end) for child in step.children}, Matcher(decoder_input.tester)
    for stored in templates.with_source(decoder_input.rulebook.db, templates.sides(step.template.template)[0]):
        if len(told) > FEWEST_RIVALS:
            return
        if stored.disabled or not stored.frequency or not (template := loosened(stored.template)):
            continue
        matches = matcher.matches(grammar_of([stored._replace(notation=format_template(template))]), step.start)
        for match in [each for each in matches if each.end == step.end and slots.issuperset(open_slots(each))][:1]:
            if (units := _units(match, step, decoder_input)) not in told:
                told.append(units)
                yield Rival(stored, "", "", f"seen {stored.frequency}×, and far less likely here"), units


def _written_rivals(step: Derivation, decoder_input: DecoderInput) -> Iterator[tuple[Rival, list[str]]]:
    """The other written templates that match a pinned span."""
    same_span = [each for each in step.walk() if (each.start, each.end) == (step.start, step.end)]
    told = {each.template.id for each in same_span if each.template}
    matches = sorted(
        (each for each in decoder_input.written if each.span == (step.start, step.end)), key=standing, reverse=True
    )
    winner = next((each for each in matches if each.stored == step.template), None)
    for match in matches if winner else ():
        # A template of another tag is another layer of the tree, unless the span's tag is free.
        is_rival = winner and (match.tag == winner.tag or NO_CONSTITUENT in (match.tag, winner.tag))
        if winner and is_rival and match.stored and match.stored.id not in told and len(told) <= SHOWN_RIVALS:
            told.add(match.stored.id)
            yield Rival(match.stored, "", "", loss(match, winner)), _units(match, step, decoder_input)
