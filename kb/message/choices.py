"""Strings with plurals or selects inside them, as whole sentences that can be learned and translated."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Protocol

from ..plurals import CATEGORIES, categories, forms_in
from .source_forms import source_form

MAX_NESTING = 8
MAX_SENTENCES = 500


class BadMessage(Exception):
    """A string that its syntax does not allow."""


@dataclass(frozen=True)
class Choice:
    """A plural or a select. An exact number is labelled `=1`."""

    kind: Literal["plural", "ordinal", "select"]
    variable: str
    # The markup before the first branch.
    head: str
    branches: dict[str, "Pattern"]
    default: str = "other"
    # The placeholder that stands for ICU's `#` in the branches.
    number: str = ""
    # Whether the words around it can move into its branches.
    takes_words: bool = True
    # Whose rules give its forms, as `plurals.forms_in` names them, where those are not CLDR's.
    rules: str = ""
    # Whether its categories go by the number less an offset, so that `one` is not `=1`.
    has_offset: bool = False

    @property
    def is_passed(self) -> bool:
        """Whether it chooses by an argument of the program's, and not by a function or a term."""
        return bool(self.variable) and "(" not in self.variable and not self.variable.startswith("-")


class BranchText(NamedTuple):
    """A text to translate, and the plural category that its translation is for."""

    text: str
    form: str = ""


Pattern = tuple[str | BranchText | Choice, ...]


class ChoiceSyntax(Protocol):
    def parse(self, text: str, language: str = "en") -> Pattern:
        """Raises BadMessage. Placeholders stay as they are written. `language` names forms that have no labels."""

    def format(self, message: Pattern) -> str: ...


def has_choice(message: Pattern) -> bool:
    return any(isinstance(part, Choice) for part in message)


def all_choices(pattern: Pattern) -> Iterator[Choice]:
    """Every choice of a message, those inside branches too."""
    for part in pattern:
        if isinstance(part, Choice):
            yield part
            for branch in part.branches.values():
                yield from all_choices(branch)


def outline(message: Pattern, language: str) -> Pattern:
    """The shape of a translation: the target's categories, each with a whole sentence of the source.

    The words around a choice move into its branches, as they may have to agree with the number.
    """
    count = 0

    def shaped(message: Pattern, form: str, number: str) -> Iterator[BranchText | Choice]:
        nonlocal count
        for before, choice, after in _stretches(message, number):
            if choice is None:
                count += 1
                if count > MAX_SENTENCES:
                    raise BadMessage(f"its branches make over {MAX_SENTENCES} sentences")
                yield BranchText(before, form)
                continue
            labels = list(choice.branches)
            if choice.kind != "select":
                exact = [label for label in labels if label.startswith("=")]
                usual = [*categories(language, choice.kind == "ordinal"), "other"]
                labels = [*exact, *(forms_in(choice.rules, language) if choice.rules else usual)]
            branches: dict[str, Pattern] = {}
            for label in labels:
                branch = (before, *_branch(choice, label, language), after)
                branches[label] = tuple(shaped(branch, _form(choice, label) or form, choice.number))
            yield replace(choice, branches=branches, default=choice.default if choice.kind == "select" else labels[-1])

    return tuple(shaped(message, "", ""))


def sentences(message: Pattern) -> Iterator[BranchText]:
    for part in message:
        if isinstance(part, Choice):
            for branch in part.branches.values():
                yield from sentences(branch)
        elif isinstance(part, BranchText):
            yield part


def filled(message: Pattern, translation: Mapping[BranchText, str]) -> Pattern:
    """An outline with each sentence translated."""
    return tuple(
        replace(part, branches={label: filled(branch, translation) for label, branch in part.branches.items()})
        if isinstance(part, Choice)
        else translation[part]
        if isinstance(part, BranchText)
        else part
        for part in message
    )


def sentence_pairs(source: Pattern, target: Pattern, language: str, form: str = "") -> Iterator[tuple[BranchText, str]]:
    """Each whole sentence of a translation with its source, however the two place their choices.

    Where one has several choices in a row, their sentences cannot be told apart, and there are none.
    """
    ours, theirs = (list(_stretches(message, "")) for message in (source, target))
    if len(ours) != 1 or len(theirs) != 1:
        return
    (before, choice, after), (their_before, their_choice, their_after) = ours[0], theirs[0]
    if their_choice:
        for label, branch in their_choice.branches.items():
            narrowed = source
            if choice and choice.variable == their_choice.variable:
                if label not in choice.branches and not _form(their_choice, label):
                    continue
                narrowed = (before, *_branch(choice, label, language), after)
            elif choice or their_choice.kind == "select":
                return
            sentence = (their_before, *branch, their_after)
            yield from sentence_pairs(narrowed, sentence, language, _form(their_choice, label) or form)
    elif choice:
        general = (before, *choice.branches[choice.default], after)
        yield from sentence_pairs(general, target, language, _form(choice, choice.default) or form)
    else:
        yield BranchText(before, form), their_before


def _form(choice: Choice, label: str) -> str:
    return label if choice.kind != "select" and label in CATEGORIES else ""


def _branch(choice: Choice, label: str, language: str) -> Pattern:
    """The branch of a source that the target's branch of this label translates."""
    if not _form(choice, label):
        return choice.branches.get(label, choice.branches[choice.default])
    if choice.kind == "ordinal":
        return choice.branches[choice.default]
    if any(map(has_choice, choice.branches.values())):
        return choice.branches.get(label, choice.branches[choice.default])
    texts = {name: "".join(map(str, branch)) for name, branch in choice.branches.items()}
    forms = {name: text for name, text in texts.items() if _form(choice, name) or not choice.has_offset}
    return (source_form({"other": texts[choice.default], **forms}, label, language),)


def _stretches(message: Pattern, number: str) -> Iterator[tuple[str, Choice | None, str]]:
    """A message cut so that each stretch has one choice at most, with the text before it and after it."""
    texts, choices = [""], []
    for part in message:
        if isinstance(part, Choice):
            choices.append(part)
            texts.append("")
        else:
            texts[-1] += str(part)

    def stays_outside(text: str) -> bool:
        """A tag must close in the branch where it opens, and `#` means nothing in an inner choice."""
        return (len(choices) > 1 and "<" in text) or bool(number and number in text)

    if not choices:
        yield texts[0], None, ""
    for at, choice in enumerate(choices):
        before, after = texts[at], texts[-1] if at == len(choices) - 1 else ""
        apart = not choice.takes_words or stays_outside(before + after)
        if apart and before:
            yield before, None, ""
        yield ("", choice, "") if apart else (before, choice, after)
        if apart and after:
            yield after, None, ""
