"""The Classes screen: review semantic classes, and turn induced patterns into templates."""

import re
from functools import partial
from typing import ClassVar

from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.content import Content

from kb import InducedPattern, KnowledgeBase, SemanticClass

from .box import Box
from .dialogs import Confirm, Form, Picker, Prompt
from .lane import Lane
from .lists import Entry, PagedRows, Rows, Sheet, section
from .searching import SearchView
from .text import HEADING, MARK, MUTED, TAG, column, counted, line, lines, plain

_REFERENCE = re.compile(r"(<[^<>]+>)")
_SHOWN_PATTERNS = 8
_FEW_MEMBERS, _SHOWN_MEMBERS = 7, 40
_LISTED_MEMBERS = 300
_WORDS = "with commas between them"
_SHIPPED = "default"
_MADE_OWN = "This makes the class yours, so it is trusted more, and sentences with its other words may change too."
_NO_PATTERNS = "None yet. From a shell: calque classes induce KB text.txt"
_NONE = (
    "No classes yet. Press c to make one. From a shell, find them in text or load your own:\n\n"
    "calque classes induce KB text.txt\ncalque classes load KB classes.tsv"
)


def _read(base: KnowledgeBase) -> tuple[list[SemanticClass], list[InducedPattern]]:
    """A class that ships with Calque has thousands of words, so those that the examples use come first."""
    ranks = {word: rank for rank, word in enumerate(base.common_words())}

    def ordered(members: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(sorted(members, key=lambda word: ranks.get(word, len(ranks))))

    classes = base.classes(defaults=True)
    return [
        each._replace(members=ordered(each.members)) if each.origin == _SHIPPED else each for each in classes
    ], base.patterns()


def _add_words(base: KnowledgeBase, name: str, text: str) -> str:
    words = [word.strip() for word in re.split("[,，、]", text) if word.strip()]
    base.add_to_class(name, words)
    return f"Added {', '.join(words)} to {name}"


def _members(each: SemanticClass, most: int = _SHOWN_MEMBERS) -> str:
    return ", ".join(each.members[:most]) + (", …" if len(each.members) > most else "")


def _class_row(each: SemanticClass) -> Content:
    name = plain(f"{each.name} ", TAG if each.origin in ("induced", _SHIPPED) else MARK)
    return line(column(name, max(name.cell_length, 17)), plain(f"{len(each.members):>6,}  ", MUTED), _members(each))


def _pattern(pattern: InducedPattern) -> Content:
    return line(*(plain(part, TAG if place % 2 else "") for place, part in enumerate(_REFERENCE.split(pattern.text))))


def _pattern_row(pattern: InducedPattern) -> Content:
    return line(plain(f"{pattern.frequency:>5,}× ", MUTED), _pattern(pattern))


class ClassesView(SearchView):
    TITLE = "Classes"
    HELP = (
        "A class is a set of words that are used alike; a template tests it with S=name. Yours come first, then those "
        "that ship with Calque, to which you can add words. Of the induced ones, name the good, merge "
        "those that belong together, prune stray words and reject the rest.\n\n"
        "A pattern is a phrase that recurs with classes in it. Type its translation, with <name> for each class, and "
        "it becomes a template."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("slash", "search", "Find", tooltip="Find a class by its name, or by a word in it"),
        Binding("a", "add", "Add word", tooltip="Add words to this class"),
        Binding("c", "create", "New", tooltip="Make a new class"),
        Binding("n", "name", "Name", tooltip="Name this class"),
        Binding("m", "merge", "Merge", tooltip="Merge this class into another"),
        Binding("p", "prune", "Prune", tooltip="Prune words from this class"),
        Binding("r", "reject", "Reject", tooltip="Reject this class"),
        Binding("t", "translate", "Translate", tooltip="Translate a pattern, making it a template"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.class_list = PagedRows(_class_row, "Classes", "class", id="classes").add_class("main")
        self.pattern_list = PagedRows(_pattern_row, "Patterns", "pattern", id="patterns")
        self.detail = Sheet(id="class")
        self._all_classes: list[SemanticClass] = []
        self._all_patterns: list[InducedPattern] = []
        self._on_patterns = False
        self._lane = Lane(self)

    def compose_body(self) -> ComposeResult:
        yield Box("Find", placeholder="A word, to see its classes, or a class's name", id="search")
        with Horizontal(classes="split"):
            with Vertical(id="induced"):
                yield self.class_list
                yield self.pattern_list
            yield self.detail

    def reload(self) -> None:
        self._lane.run(partial(_read, self.base), self._loaded, self.class_list.show_error)

    def _loaded(self, found: tuple[list[SemanticClass], list[InducedPattern]]) -> None:
        self._all_classes, patterns = found
        self._all_patterns = patterns
        self.search(self.search_text, keep_place=True)
        self.pattern_list.load(lambda limit, offset: patterns[offset:][:limit], empty=_NO_PATTERNS, keep_place=True)
        self.pattern_list.set_class(not patterns, "-none")

    def search(self, text: str, keep_place: bool) -> None:
        wanted = text.strip().lower()
        classes = [
            each for each in self._all_classes if wanted in each.name.lower() or wanted in map(str.lower, each.members)
        ]
        empty = "No class has this name or holds this word." if wanted else _NONE
        self.class_list.load(lambda limit, offset: classes[offset:][:limit], empty=empty, keep_place=keep_place)

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        if event.widget in (self.class_list, self.pattern_list):
            self._on_patterns = event.widget is self.pattern_list
            self._show_detail()

    @on(Rows.Moved, "#classes, #patterns")
    def _show_detail(self) -> None:
        chosen, pattern = self.class_list.current, self.pattern_list.current
        self.refresh_bindings()
        self.detail.border_title = "Pattern" if self._on_patterns else "Class"
        if self._on_patterns:
            self.detail.show(self._pattern_entries(pattern) if pattern else [])
        else:
            self.detail.show(self._class_entries(chosen) if chosen else [])

    def _class_entries(self, chosen: SemanticClass) -> list[Entry]:
        holding = [each for each in self._all_patterns if f"<{chosen.name}>" in each.text][:_SHOWN_PATTERNS]
        origin = "ships with Calque" if chosen.origin == _SHIPPED else chosen.origin
        facts = plain(f"  {origin} · {counted(len(chosen.members), 'word')}", MUTED)
        examples = dict.fromkeys(example for each in holding for example in each.examples[:1])
        return [
            Entry(line(plain(chosen.name, HEADING), facts)),
            Entry(plain(f"A template tests it with S={chosen.name}", MUTED)),
            Entry(plain(_members(chosen, _LISTED_MEMBERS))),
            *section("Examples", [Entry(plain(example)) for example in examples]),
            *section("Patterns", [Entry(_pattern_row(each), each) for each in holding]),
        ]

    def _pattern_entries(self, pattern: InducedPattern) -> list[Entry]:
        return [
            Entry(lines(_pattern(pattern), plain(f"seen {counted(pattern.frequency, 'time')}", MUTED)), pattern),
            *section("Classes", [Entry(_class_row(each)) for each in self._classes_of(pattern)]),
            *section("Examples", [Entry(plain(example)) for example in pattern.examples]),
        ]

    def _classes_of(self, pattern: InducedPattern) -> list[SemanticClass]:
        named = {f"<{each.name}>": each for each in reversed(self._all_classes)}
        return [named[name] for name in dict.fromkeys(_REFERENCE.findall(pattern.text)) if name in named]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("name", "merge", "prune", "reject"):
            return (chosen := self.class_list.current) is not None and chosen.origin != _SHIPPED
        return bool(self._all_patterns) if action == "translate" else super().check_action(action, parameters)

    def _chosen_class(self) -> SemanticClass | None:
        """A key must not change a class while the user is looking at a pattern."""
        if self._on_patterns:
            self.class_list.focus()
            self.app.notify("Move to a class first.")
            return None
        return self.class_list.current

    def action_add(self) -> None:
        if not (chosen := self._chosen_class()):
            return

        def add(base: KnowledgeBase, text: str) -> str:
            return _add_words(base, chosen.name, text)

        notes = [plain(_MADE_OWN, MUTED)] if chosen.origin == _SHIPPED else []
        intro = lines(_members(chosen, _FEW_MEMBERS), *notes)
        self.app.push_screen(Prompt(f"Add to {chosen.name}", intro, "Add", add, placeholder=f"Words, {_WORDS}"))

    def action_create(self) -> None:
        self.app.push_screen(Form("A new class", "Make", _add_words, {"Its name": "", f"Its words, {_WORDS}": ""}))

    def action_name(self) -> None:
        if not (chosen := self._chosen_class()):
            return
        others = {each.name for each in self._all_classes if each.origin != _SHIPPED} - {chosen.name}

        def rename(base: KnowledgeBase, name: str) -> str:
            base.name_class(chosen.name, name)
            return f"{chosen.name} is now {name.strip()}"

        def check(name: str) -> list[str]:
            return ["A class has this name already, so the two will be merged."] if name.strip() in others else []

        title = f"Name {chosen.name}"
        self.app.push_screen(Prompt(title, _members(chosen), "Name", rename, placeholder="room-type", check=check))

    def action_merge(self) -> None:
        if not (chosen := self._chosen_class()):
            return
        others = [each for each in self._all_classes if each.name != chosen.name and each.origin != _SHIPPED]

        def merge(base: KnowledgeBase, places: list[int]) -> str:
            base.name_class(chosen.name, others[places[0]].name)
            return f"Merged {chosen.name} into {others[places[0]].name}"

        if others:
            self.app.push_screen(
                Picker(f"Merge {chosen.name} into…", "Merge", list(map(_class_row, others)), merge, edits=True)
            )
        else:
            self.app.notify("There is no other class to merge it into.")

    def action_prune(self) -> None:
        if not (chosen := self._chosen_class()) or not chosen.members:
            return

        def prune(base: KnowledgeBase, places: list[int]) -> str:
            words = [chosen.members[place] for place in places]
            base.prune_class(chosen.name, words)
            return f"Took {', '.join(words)} out of {chosen.name}"

        rows = [plain(word) for word in chosen.members]
        self.app.push_screen(Picker(f"Prune {chosen.name}", "Take out", rows, prune, edits=True, several=True))

    def action_reject(self) -> None:
        if not (chosen := self._chosen_class()):
            return

        def reject(base: KnowledgeBase) -> str:
            base.reject_class(chosen.name)
            return f"Rejected {chosen.name}"

        intro = lines(_members(chosen), plain("The patterns that hold this class go with it.", MUTED))
        self.app.push_screen(Confirm(f"Reject {chosen.name}?", intro, "Reject", reject))

    @on(Rows.Opened, "#patterns, #class")
    def action_translate(self) -> None:
        subject = self.detail.subject
        pattern = subject if isinstance(subject, InducedPattern) else self.pattern_list.current
        if pattern is None or not (pattern is subject or self._on_patterns):
            self.pattern_list.focus()
            return

        def write(base: KnowledgeBase, translation: str) -> str:
            return f"Added {base.add_pattern_template(pattern.id, translation).notation}"

        intro = lines(
            _pattern(pattern),
            *(column(_class_row(each), 68) for each in self._classes_of(pattern)),
            plain("Type its translation, with <name> or <1>, <2> for the classes.", MUTED),
        )
        slots = " ".join(_REFERENCE.findall(pattern.text))
        self.app.push_screen(Prompt("Translate the pattern", intro, "Add template", write, placeholder=slots))
