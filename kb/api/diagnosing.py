"""What a rule writer asks of a sentence: why a template was not used, and how to begin one."""

import itertools
from typing import TYPE_CHECKING

from ..analysis.sentence import NO_CONSTITUENT
from ..grammar.derivation import Derivation
from ..message import Message
from ..store.templates import WRITTEN
from ..templates.printing import format_template
from ..templates.template import CATEGORY, PHRASE, WORD, Condition, Output, Piece, Slot, Target, Template
from .base import Base
from .queries import TemplateId, find_template
from .translating import explanation, read_trees

if TYPE_CHECKING:
    from ..grammar.rules.why_not import WhyNot


class Diagnosing(Base):
    def why_not(
        self, template_id: TemplateId, text: str | Message, *, strategy: str = "ranked", parsed: bool = False
    ) -> "WhyNot":
        """Why a text's translation does not use a template: what fails and on which word, or what beats it."""
        from ..grammar.rules.decoder_input import apply_constraints
        from ..grammar.rules.why_not import OUTCOMES, UNMATCHED, WhyNot, why_not

        with self._reading():
            stored = find_template(self, template_id)
        result = explanation(self, Message(text) if isinstance(text, str) else text, strategy, parsed)
        with self._translating() as translator:
            roots = result.derivations
            given = read_trees(self, text if isinstance(text, str) else text.text) if parsed else []
            sentences = given if len(given) == len(roots) else translator.analyser.analyse([r.source for r in roots])
            answers = [
                why_not(stored, root, apply_constraints(sentence, translator.rulebook))
                for root, sentence in zip(roots, sentences, strict=True)
            ]
        answers.sort(key=lambda each: (OUTCOMES.index(each.outcome), not each.source, len(each.reasons)))
        return answers[0] if answers else WhyNot(stored, UNMATCHED, "", ("the text has no words",))

    def template_for(self, step: Derivation, root: Derivation) -> str:
        """A template to edit, which matches a step of the sentence `root` and writes what that step does."""
        from ..grammar.rules.decoder_input import apply_constraints

        with self._translating() as translator:
            asked = apply_constraints(translator.analyser.analyse([root.source])[0], translator.rulebook)
            sentence, language = asked.sentence, self._target

        def condition(part: Derivation) -> Condition:
            # A tag that a written template gave will be given again.
            is_given = part.template and part.template.origin == WRITTEN and not part.template.template.selects_word
            if part.end - part.start == 1 and sentence.is_placeholder(part.start):
                return Condition(CATEGORY, sentence.forms[part.start])
            return Condition(PHRASE, part.tag if is_given else asked.tag(part.start, part.end))

        pieces: list[Piece] = []
        slots: dict[Derivation, Slot] = {}
        position = step.start
        for child in (*sorted(step.children, key=lambda child: child.start), None):
            if words := sentence.excerpt(position, min(child.start if child else step.end, len(sentence))):
                pieces.append(Piece((Condition(WORD, " ".join(words.split())),)))
            if child and child.end <= len(sentence):
                pieces.append(Piece((condition(child),)))
                slots[child], position = Slot(len(pieces)), child.end
        owners = {word: slot for child, slot in slots.items() for word in child.words}
        output: list[Output] = []
        for slot, run in itertools.groupby(step.words, owners.get):
            if slot is None:
                output.append(language.join([word.text for word in run]))
            elif slot not in output:
                output.append(slot)
        targets = (Target(tuple(output)),)
        if step.end - step.start == 1 and not slots and not sentence.is_placeholder(step.start):
            return format_template(Template(sentence.lemmas[step.start], (), targets, selects_word=True))
        tag = asked.tag(step.start, step.end) if sentence.phrases else NO_CONSTITUENT
        return format_template(Template(tag, tuple(pieces), targets))
