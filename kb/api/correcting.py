"""Teaching a sentence, and seeing first what that would do."""

import contextlib
import re
import sys
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from ..errors import InputError
from ..formats.records import Corpus
from ..message import Message
from ..message.comparison import placeholder_fault
from ..progress import SILENT
from ..store import edits, examples, snapshots, templates
from ..store.edits import Journal
from ..store.examples import StoredPair
from ..store.templates import TAUGHT, StoredTemplate
from ..templates.printing import format_template
from .base import Base
from .editing import Difference, remove_pairs, store_template
from .queries import find_template
from .regressing import regression_cases

if TYPE_CHECKING:
    from ..decode.ranked import Ranking
    from ..learn.preprocess import Analysed
    from ..learn.vetting import Verdict

SENTENCE, SIMILAR, WIDE = REACHES = ("sentence", "similar", "wide")


class Refusal(NamedTuple):
    """A template that a correction suggests, and why it is not kept."""

    notation: str
    reason: str


class CorrectionPreview(NamedTuple):
    """`changes` are of stored and watched sentences; `more` others would change too. The templates have no ids."""

    templates: list[StoredTemplate]
    refused: list[Refusal]
    changes: list[Difference]
    more: int


class _Taught(NamedTuple):
    """A pair with its links, each template that it suggests, and `Lesson.dependencies`."""

    item: "Analysed"
    verdicts: list["Verdict"]
    partners: dict[str, str]


class _Rehearsed(Exception):
    """Rolls a transaction back."""


class Correcting(Base):
    _last_draft: tuple[object, "Ranking | None"] | None = None

    def correct(
        self, source: str, target: str, *, reach: str = SIMILAR, context: str | None = None, plural: str | None = None
    ) -> list[StoredTemplate]:
        """Teach a translation. The sentence gives exactly that from now on; returns the templates it taught.

        `reach` is one of `REACHES`: this sentence alone, those that share what the change depended on, or all that
        share the changed words. With a `context` or a `plural` category, it is that context's or form's translation.
        """
        pair = _checked(source, target, reach, context, plural)
        with self._editing("correction", f"{pair.source} → {pair.target}", (None, None)) as journal:
            pair = pair._replace(id=edits.next_id(self._db, "sentence_pairs"))
            remove_pairs(self, journal, self._earlier_corrections(pair))
            item, verdicts, partners = self._lesson(pair, reach, self._ranking(pair))
            replace(self._learner(), progress=SILENT).learn_linked(item)
            journal.added("sentence_pairs", pair.id)
            edits.set_dependencies(self._db, pair.id, partners)
            if reach == SENTENCE:
                examples.mark_mended(self._db, pair.id)  # so that relearning gives it no links either
            snapshots.refresh(self._db)
            taught = []
            for template, span, image, _ in (each.candidate for each in verdicts if not each.refusal):
                taught.append(store_template(self, journal, template, TAUGHT))
                templates.link_examples(self._db, [(taught[-1], pair.id, *span, *image)])
            return [find_template(self, template_id) for template_id in taught]

    def preview_correction(
        self,
        source: str,
        target: str,
        *,
        reach: str = SIMILAR,
        context: str | None = None,
        plural: str | None = None,
        limit: int | None = 20,
    ) -> CorrectionPreview:
        """What `correct` would learn, and which stored sentences it would change. The base stays as it is."""
        from ..grammar.rules.rulebook import Proposal
        from ..learn.vetting import Vetter
        from ..translate.jobs import Request

        pair = _checked(source, target, reach, context, plural)
        with self._busy:
            draft = self._remembered_draft(pair)
            with self._translating() as translator:
                verdicts = self._lesson(pair, reach, draft).verdicts
                kept = [each for each in verdicts if not each.refusal]
                taught = [
                    StoredTemplate("new", format_template(each.candidate.template), TAUGHT, 1, edit_id=sys.maxsize)
                    for each in kept
                ]
                replaced = [old.id for old in self._earlier_corrections(pair)]
                withdrawn = [find_template(self, each) for old in replaced for each in edits.taught_by(self._db, old)]
                overruled = [old for each in kept for old in each.overruled]
                vetter = Vetter(translator.rulebook, translator.index, pair.source)
                overruled += [old for each in withdrawn for old in vetter.overruled(each.template)]
                sources = list(dict.fromkeys(old.source.text for old in overruled if not old.taught))
                own = [pair.source] * bool(examples.with_source(self._db, self._source.tokenize(pair.source)))
                watched = [case.source for case in regression_cases(self, None) if case.source != pair.source]
                sources = [source for source in sources if source not in watched]
                shown, request = watched + sources[:limit], Request(traced=False)
                messages = [Message(text, pair.context, pair.plural) for text in own]
                before = [each.translation for each in translator.translate([*messages, *shown], request)]
                translator.forget_rules(Proposal(tuple(taught), tuple(withdrawn)))
                after = [pair.target] * len(own) + [each.translation for each in translator.translate(shown, request)]
        changes = [Difference(*texts) for texts in zip(own + shown, before, after, strict=True) if texts[1] != texts[2]]
        dropped = [(each.candidate.template, each.refusal) for each in verdicts if each.refusal and each.overruled]
        # Of the templates for a word's several forms, one says it all.
        told = {(template.index, template.context or template.pieces): (template, why) for template, why in dropped}
        refused = [Refusal(format_template(template), why) for template, why in told.values()]
        return CorrectionPreview(taught, refused, changes, len(watched) + len(sources) - len(shown))

    def _earlier_corrections(self, pair: StoredPair) -> list[StoredPair]:
        """A sentence has one correction for each context and plural form."""
        stored = examples.with_source(self._db, self._source.tokenize(pair.source))
        own = pair.source, pair.context, pair.plural
        return [old for old in stored if old.origin == TAUGHT and (old.source, old.context, old.plural) == own]

    def _is_one_of_several(self, pair: StoredPair) -> bool:
        """Whether the same words have other right translations, which a template would overrule."""
        stored = examples.with_source(self._db, self._source.tokenize(pair.source))
        others = [old for old in stored if (old.context, old.plural) != (pair.context, pair.plural)]
        return bool(pair.plural or (pair.context and others) or len({old.target for old in others}) > 1)

    def _ranking(self, pair: StoredPair) -> "Ranking | None":
        """How the templates translate a source; None for one that is too long to take whole."""
        from ..grammar.rules.decoder_input import apply_constraints
        from ..writing.sentences import LONGEST

        [sentence] = self._analyser().analyse([pair.source])
        if not 0 < len(sentence) <= LONGEST:
            return None
        with self._translating() as translator:
            translator.forget_rules()
            return next(translator.rank([apply_constraints(sentence, translator.rulebook)]))

    def _remembered_draft(self, pair: StoredPair) -> "Ranking | None":
        """The draft without the sentence's earlier correction. It is kept, as a preview is asked for at each key."""
        with self._reading() as db:
            key, earlier = (pair._replace(target=""), db, db.setting("revision")), self._earlier_corrections(pair)
        if not self._last_draft or self._last_draft[0] != key:
            with contextlib.suppress(_Rehearsed), self._writing() if earlier else self._reading() as db:
                if earlier:
                    remove_pairs(self, Journal(db, "", ""), earlier)
                self._last_draft = key, self._ranking(pair)
                if earlier:
                    raise _Rehearsed
        assert self._last_draft is not None
        return self._last_draft[1]

    def _lesson(self, pair: StoredPair, reach: str, draft: "Ranking | None") -> _Taught:
        from ..learn.corrections import Lesson
        from ..learn.post_edit import PostEdit, with_words_of
        from ..learn.vetting import Vetter

        learner = replace(self._learner(), progress=SILENT)
        item = learner.link_one(pair)
        if reach == SENTENCE:
            # Without links it is no evidence for any part of another sentence.
            return _Taught(replace(item, links=()), [], {})
        if draft is None:
            return _Taught(item, [], {})
        item = with_words_of(draft.chart.decoder_input.sentence, item)
        edit = PostEdit(draft, item.target, item.links)
        item = replace(item, links=edit.links)
        example = learner.example_of(item)
        vetter = Vetter(edit.rulebook, draft.chart.index, pair.source, edit.replaced, is_lenient=reach == WIDE)
        lesson = Lesson(example, edit, reach == WIDE)
        candidates = [] if reach == SIMILAR and self._is_one_of_several(pair) else lesson.candidates()
        return _Taught(item, list(map(vetter.verdict, candidates)), lesson.dependencies())


def _checked(source: str, target: str, reach: str, context: str | None, plural: str | None) -> StoredPair:
    if reach not in REACHES:
        raise InputError(f"There is no reach {reach!r}. Choose one of {', '.join(REACHES)}.")
    if plural is not None and not re.fullmatch(r"zero|one|two|few|many|other|=\d+", plural):
        raise InputError(f"There is no plural form {plural!r}. Choose zero, one, two, few, many or other.")
    checked = Corpus()
    checked.add(source, target, "", 0)
    if checked.skipped:
        raise InputError(f"This correction cannot be learned: {checked.skipped[0].reason}.")
    message = Message(checked.pairs[0].source, plural=plural)
    if fault := placeholder_fault(message, checked.pairs[0].target, by_person=True, may_omit_number=bool(plural)):
        raise InputError(f"This correction cannot be learned, as {fault}.")
    return StoredPair(
        0, checked.pairs[0].source, checked.pairs[0].target, TAUGHT, context=context or None, plural=plural
    )
