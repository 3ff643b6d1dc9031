"""Fixing a translation: a correction whose effect shows as it is typed, and disabling that says what it achieved."""

from functools import partial
from typing import ClassVar

from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.style import Style
from textual.timer import Timer
from textual.widgets import Static

from kb import REACHES, CalqueError, CorrectionPreview, Difference, KnowledgeBase, Message, StoredTemplate, Translation

from .box import Box
from .dialogs import Confirm, Dialog, Prompt
from .effect import PAUSE
from .lane import Lane
from .lists import Entry, Sheet
from .text import HEADING, MARK, MUTED, TARGET, counted, line, lines, notation, plain

_REACH_NAMES = {"sentence": "This sentence only", "similar": "Similar ones too", "wide": "All with these words"}
_NOTATION = lines(
    line(plain("#play: 1:W=chess -> 下", MARK), plain("             a word, in a context", MUTED)),
    line(plain("#VP: 1:C=VBD+2:NP -> T(1)+了+T(2)", MARK), plain("  a phrase; T(n) is piece n", MUTED)),
    plain("W= word   L= lemma   C= part of speech   S= class   & both   ~ no space", MUTED),
)


def changed(difference: Difference) -> Content:
    return lines(
        difference.source,
        line(plain("  now   ", MUTED), difference.before),
        line(plain("  then  ", MUTED), plain(difference.after, TARGET)),
    )


def teach(base: KnowledgeBase, source: Message, target: str, reach: str = "similar") -> str:
    taught = base.correct(source.text, target, reach=reach, context=source.context, plural=source.plural)
    return f"Learned {target}" + (f" and {counted(len(taught), 'template')} from it" if taught else "")


def disable(base: KnowledgeBase, stored: StoredTemplate, traced: Translation | None) -> str:
    """If it served in the translation last traced, say what has become of that."""
    done = f"Disabled {base.disable_template(stored.id).notation}"
    if traced is None or stored.id not in traced.templates:
        return done
    now = base.translate(traced.source).translation
    if now != traced.translation:
        return f"{done}. The sentence is now: {now}"
    steps = base.still_written(stored, traced.source)
    givers = dict.fromkeys(step.template.notation if step.template else step.reason for step in steps)
    return f"{done}. The sentence is unchanged" + (
        f", as its words now come from {'; '.join(givers)}" if givers else ""
    )


def described(stored: StoredTemplate) -> Content:
    return lines(notation(stored), plain(" ".join(KnowledgeBase.describe_template(stored.notation)), MUTED))


def switcher(stored: StoredTemplate, traced: Translation | None = None) -> Confirm:
    """A dialog that disables a template, or enables a disabled one."""
    if stored.disabled:
        return Confirm(
            "Enable this template?",
            described(stored._replace(disabled=False)),
            "Enable",
            lambda base: f"Enabled {base.enable_template(stored.id).notation}",
        )
    return Confirm(
        "Disable this template?",
        described(stored),
        "Disable",
        lambda base: disable(base, stored, traced),
        lambda base: base.disable_template(stored.id),
    )


def template_editor(value: str = "", old: StoredTemplate | None = None, intro: Content = _NOTATION) -> Prompt:
    """A dialog that adds a template, or writes one in place of `old`."""

    def write(base: KnowledgeBase, text: str) -> str:
        return (
            f"Wrote {base.change_template(old.id, text).notation}"
            if old
            else f"Added {base.add_template(text).notation}"
        )

    def check(text: str) -> list[str]:
        return [" ".join(KnowledgeBase.describe_template(text))]

    return Prompt("Edit the template" if old else "Add a template", intro, "Save", write, value=value, check=check)


def _entries(preview: CorrectionPreview) -> list[Entry]:
    def heading(text: str) -> Entry:
        return Entry(plain(text, HEADING), is_heading=True)

    sentences = counted(len(preview.changes) + preview.more, "stored sentence")
    return [
        heading("It would learn the sentence" + (", and" if preview.templates else " alone")),
        *(Entry(notation(each)) for each in preview.templates),
        heading(f"{sentences} would change" if preview.changes else "No other stored sentence would change"),
        *(Entry(changed(each)) for each in preview.changes),
        *([heading("Not kept")] if preview.refused else []),
        *(Entry(line(each.notation, plain(f"  {each.reason}", MUTED))) for each in preview.refused),
    ]


class Corrector(Dialog):
    """Asks for the right translation, and how far it is to reach."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("up", "shift(-1)"), Binding("down", "shift(1)")]

    def __init__(self, source: Message, target: str) -> None:
        super().__init__("Type the right translation", source.text, "Teach")
        self.reach = "similar"
        self.effect = Sheet("What it would do", id="effect")
        self._source = source
        self._box = Box(value=target)
        self._reaches = Static(id="reach")
        self._lane = Lane(self)
        self._timer: Timer | None = None

    def compose_body(self) -> ComposeResult:
        yield self._box
        yield self._reaches
        yield self.effect

    def on_mount(self) -> None:
        self.action_reach(self.reach)

    def action_shift(self, distance: int) -> None:
        self.action_reach(REACHES[(REACHES.index(self.reach) + distance) % len(REACHES)])

    def action_reach(self, reach: str) -> None:
        self.reach = reach
        choices = [
            plain(f"({'•' if each == reach else ' '}) {_REACH_NAMES[each]}  ", MARK if each == reach else "").stylize(
                Style.from_meta({"reach": each})
            )
            for each in REACHES
        ]
        self._reaches.update(line(plain("↑↓ ", MUTED), *choices))
        self._preview()

    def on_click(self, event: events.Click) -> None:
        if "reach" in event.style.meta:
            self.action_reach(event.style.meta["reach"])

    @on(Box.Changed)
    def _typed(self) -> None:
        self._hold_preview()
        self._timer = self.set_timer(PAUSE, self._preview)

    def _hold_preview(self) -> None:
        self._lane.drop()
        self.effect.border_subtitle = plain("trying it…")
        if self._timer:
            self._timer.stop()

    def _preview(self) -> None:
        self._hold_preview()
        source, target = self._source, self._box.value
        preview = partial(
            self.app.base.preview_correction,
            source.text,
            target,
            reach=self.reach,
            context=source.context,
            plural=source.plural,
        )
        self._lane.run(preview, self._previewed, self._unlearnable)

    def _previewed(self, preview: CorrectionPreview) -> None:
        self.effect.border_subtitle = None
        self.effect.show(_entries(preview))

    def _unlearnable(self, error: CalqueError) -> None:
        self.effect.border_subtitle = None
        self.effect.show_error(error)

    def action_accept(self) -> None:
        self._hold_preview()
        self.effect.border_subtitle = None
        self.save(partial(teach, self.app.base, self._source, self._box.value, self.reach))
