"""The Translate screen: step through a translation, try its rivals, teach a better one."""

from functools import partial
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Static

from kb import CalqueError, Derivation, Message, Rival, StoredTemplate, Translation, WhyNot

from .box import Box
from .dialogs import Dialog, Picker
from .fixing import Corrector, switcher, teach, template_editor
from .lane import Lane
from .lists import Overflow, Rows, Sheet
from .output import Output
from .text import FAULT, MARK, MUTED, counted, line, lines, notation, plain
from .trace import Trace, parse_of, step_entries
from .view import View

_STEP = Binding.Group("Step", compact=True)
_MOST_OFFERED = 1000
_INVITATION = "Type a sentence and press Enter."


class TranslateView(View):
    TITLE = "Translate"
    AUTO_FOCUS = "#sentence"
    HELP = (
        "Type a sentence and press Enter. Doubtful and unknown words are underlined, and named below the "
        "translation. Each step applies one template to a «span»; what is still to be translated stands in ⟨…⟩. In "
        "the tree, a row marked own has the template's own words, with … for its slots. A written template must "
        "match the parse, which is shown above the steps.\n\n"
        "Click a word of the translation, or press w and use the arrows, to see the step that wrote it."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "step(-1)", "Back", tooltip="Step back", group=_STEP, priority=True),
        Binding("right", "step(1)", "Forward", tooltip="Step forward", group=_STEP, priority=True),
        Binding("r", "rival", "Rival", tooltip="Try this step's next rival"),
        Binding("k", "keep", "Keep", tooltip="Keep the translation shown, and learn from it"),
        Binding("c", "correct", "Fix", tooltip="Correct the translation, and learn from it"),
        Binding("d", "disable", "Off", tooltip="Disable this step's template, and translate again"),
        Binding("n", "write", "New", tooltip="Write a template, starting from this step"),
        Binding("a", "watch", "Watch", tooltip="Add this sentence and its translation to the regression file"),
        Binding("m", "scores", "Scores", show=False, tooltip="Show or hide the arithmetic"),
        Binding("y", "why_not", "Why not", show=False, tooltip="Ask why one of your templates was not used"),
        Binding("t", "template", "Template", show=False, tooltip="Open this step's template"),
        Binding("w", "words", "Words", show=False, tooltip="Pick a word of the translation"),
        Binding("s", "strategy", "Strategy", show=False, tooltip="Switch between the ranked and priority strategies"),
        Binding("slash", "type", "New", show=False, tooltip="Type another sentence"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.trace: Trace | None = None
        self.strategy = "ranked"
        self.with_scores = False
        self.output = Output()
        self.steps = Rows[Derivation](lambda step: self.trace.row(step) if self.trace else line(), "Steps", id="steps")
        self.detail = Sheet("Template and rivals", id="step")
        self._spans = Static()
        self._progress = Overflow(self._spans, id="progress")
        self._source = Message("")
        self._lane = Lane(self)
        self._asking = Lane(self)

    def compose_body(self) -> ComposeResult:
        yield Box("Sentence", placeholder=_INVITATION, id="sentence")
        yield self.output
        yield self._progress
        with Horizontal(classes="split"):
            yield self.steps.add_class("main")
            yield self.detail

    def on_mount(self) -> None:
        self.app.warm_up()

    def reload(self) -> None:
        self._translate(self._source, self.steps.current)

    @property
    def _rival(self) -> Rival | None:
        return subject if isinstance(subject := self.detail.subject, Rival) else None

    @on(Box.Submitted, "#sentence")
    def _submitted(self, event: Box.Submitted) -> None:
        self.explain(Message(event.value.strip()))

    def explain(self, source: Message) -> None:
        self.query_one("#sentence", Box).value = source.text
        self._translate(source)
        if source.text:
            self.steps.focus()

    def _translate(self, source: Message, looked_at: Derivation | None = None) -> None:
        self._source, self.trace = source, None
        self.steps.show([])
        self.steps.border_subtitle = plain(f"{self.strategy} strategy")
        if source.text:
            base, strategy = self.base, self.strategy
            self.output.say(lines("Translating…", plain("The first sentence also loads the parser.", MUTED)))
            explain = partial(
                base.explain,
                source.text,
                strategy=strategy,
                context=source.context,
                plural=source.plural,
                max_length=source.max_length,
            )
            self._lane.run(explain, partial(self._translated, looked_at), self._failed)
        else:
            self._lane.drop()
            self.output.say(plain("The translation appears here, with each step that led to it below.", MUTED))

    def _translated(self, looked_at: Derivation | None, result: Translation) -> None:
        self.trace, self.app.traced = Trace(result), result
        self.output.show(self.trace)
        self.steps.show(self.trace.steps, cursor=self.trace.place_of_words(looked_at) if looked_at else 0)
        if result.unknown and not result.templates:
            self.app.notify("No template fits. Press c to teach this sentence, or add pairs with `calque import`.")

    def _failed(self, error: CalqueError) -> None:
        self.output.say(plain(error, FAULT))

    @on(Rows.Moved, "#steps")
    def _show_step(self) -> None:
        trace, step = self.trace, self.steps.current
        self._progress.display = step is not None
        self.detail.show(step_entries(step, self.with_scores) if step else [])
        self.detail.border_subtitle = plain(
            f"{counted(len(step.rivals), 'rival')} · m: {'less' if self.with_scores else 'more'}" if step else ""
        )
        if trace and step:
            self._progress.border_title = plain(f"Step {trace.place[step] + 1} of {len(trace.steps)}")
            self._spans.update(
                lines(
                    line(plain("Source  ", MUTED), trace.source_span(step)),
                    line(plain("So far  ", MUTED), trace.output_so_far(step)),
                    line(plain("Parse   ", MUTED), parse_of(trace, step)),
                )
            )

    @on(Rows.Moved, "#step")
    def _show_output(self) -> None:
        if rival := self._rival:
            hint = plain("Press k to keep it, or c to correct it further.", MUTED)
            self.output.say(lines(plain(rival.sentence, MARK), hint), "Translation with this rival")
        elif self.trace:
            self.output.show(self.trace)

    def on_descendant_focus(self) -> None:
        self._show_output()

    def on_output_picked(self, event: Output.Picked) -> None:
        if self.trace and event.word.step in self.trace.place:
            self.steps.highlighted = self.trace.place[event.word.step]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "step":
            return not isinstance(self.focused, Box | Output)
        return super().check_action(action, parameters)

    def action_type(self) -> None:
        self.query_one("#sentence").focus()

    def action_words(self) -> None:
        self.output.focus()

    def action_step(self, distance: int) -> None:
        if self.steps.highlighted is not None:
            self.steps.highlighted += distance
            self.steps.focus()

    def action_rival(self) -> None:
        if not self.detail.focus_next(Rival):
            self.app.notify("This step has no rival.")

    def action_template(self) -> None:
        if chosen := self._rival or self.steps.current:
            if chosen.template:
                self.app.jump("templates", chosen.template.id)
            else:
                self.app.notify("No template wrote this. Press c to teach a translation.")

    def action_strategy(self) -> None:
        self.strategy = "priority" if self.strategy == "ranked" else "ranked"
        self.reload()

    def action_disable(self) -> None:
        step = self.steps.current
        if step and step.template:
            self.app.push_screen(switcher(step.template, self.app.traced))
        elif step:
            self.app.notify("No template wrote this. Press c to teach a translation.")

    def action_scores(self) -> None:
        self.with_scores = not self.with_scores
        self._show_step()

    def action_write(self) -> None:
        trace, step = self.trace, self.steps.current
        if not (trace and step):
            self.app.notify(_INVITATION)
            return
        start = partial(self.base.template_for, step, trace.ancestry(step)[0])
        self._asking.run(start, lambda text: self.app.push_screen(template_editor(text, intro=parse_of(trace, step))))

    def action_watch(self) -> None:
        if not self.trace:
            self.app.notify(_INVITATION)
            return
        base, result = self.base, self.trace.result

        def watch() -> str:
            base.accept_translations([result])
            return f"Added the sentence and its translation to {base.regression_file()}"

        self.app.edit(watch)

    def action_why_not(self) -> None:
        base, source, strategy = self.base, self._source, self.strategy

        def answer(stored: StoredTemplate) -> None:
            def show(found: WhyNot) -> None:
                self.app.push_screen(Dialog("Why not?", lines(notation(stored), "", str(found))))

            self._asking.run(lambda: base.why_not(stored.id, source, strategy=strategy), show)

        def choose(written: list[StoredTemplate]) -> None:
            if written:
                rows = list(map(notation, written))
                self.app.push_screen(Picker("Why not…", "Ask", rows, lambda places: answer(written[places[0]])))
            else:
                self.app.notify("You have written no template yet. Press n to start one.")

        if self._shown() is not None:
            self._asking.run(partial(base.templates, origin="written", limit=_MOST_OFFERED), choose)

    def action_keep(self) -> None:
        if (target := self._shown()) is not None:
            self.app.edit(partial(teach, self.base, self._source, target))

    def action_correct(self) -> None:
        if (target := self._shown()) is not None:
            self.app.push_screen(Corrector(self._source, target))

    def _shown(self) -> str | None:
        if self.trace is None:
            self.app.notify(_INVITATION)
            return None
        return self._rival.sentence if self._rival else self.trace.result.translation
