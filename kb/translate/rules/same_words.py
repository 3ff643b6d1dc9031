"""Finds the steps of a translation that do what some template would."""

from ...analysis.sentence import Sentence
from ...store.templates import StoredTemplate
from ...templates.printing import format_template
from ..derivation import Derivation
from .constraints import is_worded_in, literal_text, open_slots
from .disabled import loosened
from .matcher import Matcher
from .rulebook import Rulebook
from .trie import grammar_of


def steps_writing(stored: StoredTemplate, root: Derivation, sentence: Sentence, rulebook: Rulebook) -> list[Derivation]:
    """The steps that write a template's words where it matches. If it writes none, those that take its source words."""
    template = loosened(stored.template) or stored.template
    grammar = grammar_of([stored._replace(notation=format_template(template))])
    matcher, found = Matcher(rulebook.tester(sentence)), []
    for match in (match for start in range(len(sentence)) for match in matcher.matches(grammar, start)):
        wanted = {unit.lower() for unit in rulebook.units(literal_text(match)) if any(map(str.isalnum, unit))}
        own = set(range(*match.span)).difference(*(range(*slot) for slot in open_slots(match)))
        near = [word for word in root.words if not _taken(word.step).isdisjoint(range(*match.span))]
        if not wanted:
            found += [step for step in root.walk() if _taken(step) & own]
        elif is_worded_in(match, "".join(word.text for word in near)):
            steps = [word.step for word in near if word.text.lower() in wanted]
            found += [step for step in steps if _taken(step) & own] or steps
    return list(dict.fromkeys(found))


def _taken(step: Derivation) -> set[int]:
    """The positions of a step's own source words."""
    return set(range(step.start, step.end)).difference(*(range(child.start, child.end) for child in step.children))
