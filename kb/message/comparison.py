"""The one test of whether a translation keeps its source's placeholders, markup and choices."""

import re
from collections.abc import Iterable, Iterator

from ..plurals import CATEGORIES, SEVERAL, category
from .arguments import Argument, find_arguments, find_tags, stray_signs
from .choices import BadMessage, Choice, Pattern, all_choices, has_choice
from .model import Message
from .placeholders import READABLE_ATTRIBUTES, find_placeholders, is_layout, tag_name
from .recognition import apostrophes_in, choice_syntax, declared_syntaxes
from .syntaxes import CLOSE, CODE, FORMAT, NUMBER, OPEN

_ANY_SIGN = re.compile(r"[%{}$~<\[|]|(?<!\w):\w|;;")
# Prose has these too: "%50" in Turkish, "$US", "Lehrer :innen".
_DOUBTFUL = ("qt", "laravel", "shell", "variable")
# What a plural's form may show even if its source does not, since the program always passes it.
_COUNTS = ("{{count}}", "%count", "{count}", "{n}", ":count", "%n", "{{.Count}}", "{{.PluralCount}}")
_STYLES = frozenset(["a", "b", "i", "u", "em", "strong", "small", "sub", "sup", "span", "bdi", "nobr", "code", "p"])
_READABLE = re.compile(rf"""\s(?:{"|".join(READABLE_ATTRIBUTES)})\s*+=\s*+(?:"[^"]*+"|'[^']*+')""", re.IGNORECASE)
_LABELLED = re.compile(r"`[^`<]++<([^<>`]++)>`")
"""A cross-reference of reStructuredText, whose label is text."""
_COMPOUND_END = re.compile(r"(?:-[A-Za-z]*+)++")
_SHOWN = 3


def placeholder_fault(
    source: Message | str, translation: str, *, by_person: bool = False, may_omit_number: bool = False
) -> str | None:
    """How a translation breaks its source's placeholders, markup or choices. None if it keeps them.

    A draft must keep all that is not text. With `by_person`, only what a program needs is demanded, so a
    translator may reword code, addresses and references. `may_omit_number` lets a plural's form spell it out.
    """
    message = Message(source) if isinstance(source, str) else source
    if lost := [word for word in message.locked if word in message.text and word not in translation]:
        return f"the translation changes {_listed(lost)}, which is locked"
    if by_person and (translation == message.text or not _ANY_SIGN.search(message.text + translation)):
        return None
    if apostrophes := apostrophes_in(message, translation):
        if (hidden := apostrophes.hidden(translation)) and not apostrophes.hidden(message.text):
            return f"an apostrophe of the translation hides {hidden}; double it"
        message, translation = message._replace(text=apostrophes.undo(message.text)), apostrophes.undo(translation)
    patterns: list[Pattern] = [(message.text,), (translation,)]
    if syntax := choice_syntax(message, translation):
        for at, side in enumerate(("source", "translation")):
            try:
                patterns[at] = syntax.parse((message.text, translation)[at])
            except BadMessage as error:
                if by_person and not at:
                    return None
                return f"the {side} is not a valid message: {error}"
    declared = declared_syntaxes(message)
    ours, theirs = patterns
    if has_choice(ours) or has_choice(theirs):
        problem = _choice_problem(ours, theirs, declared)
    else:
        problem = _argument_problem(message, translation, declared, by_person, may_omit_number)
    problem = problem or _tag_problem(ours, theirs, by_person)
    if not problem and not by_person:
        problem = _lacks(_not_copied(_general(ours), _general(theirs)))
    return problem and f"the translation does not keep its placeholders: {problem}"


def missing_forms(source: Message, translation: str, language: str) -> str | None:
    """Which plural categories a translation's choices lack, of those that ordinary numbers have in its language."""
    syntax, apostrophes = choice_syntax(source, translation), apostrophes_in(source, translation)
    try:
        pattern = (
            syntax.parse(apostrophes.undo(translation) if apostrophes else translation, language) if syntax else ()
        )
    except BadMessage:
        return None
    for choice in all_choices(pattern):
        # One that has only `other` says the same for any number, on purpose.
        if choice.kind == "plural" and not choice.rules and len(choice.branches) > 1:
            numbers = [number for number in range(1, 200) if f"={number}" not in choice.branches]
            lacking = {category(language, number) for number in numbers}.difference(choice.branches)
            # `other` serves for one more, as it does for Russian's `many`.
            lacking -= {"other", category(language, SEVERAL)}
            if lacking:
                return f"the translation's plural lacks {', '.join(sorted(lacking, key=CATEGORIES.index))}"
    return None


def _argument_problem(
    message: Message, translation: str, declared: tuple[str, ...], by_person: bool, may_omit: bool
) -> str | None:
    """A plural's form is sound if it has the arguments of its own source, or of the general form."""
    found = find_arguments(translation, declared)
    problem = None
    for text in dict.fromkeys(filter(None, (message.other_form, message.text))):
        wanted = find_arguments(text, declared)
        if wanted and [each.text for each in wanted] == [each.text for each in found] and _is_all(found, translation):
            return None
        own = _credible(found, wanted, declared)
        added = _unmatched(own, wanted)
        if message.plural and by_person:
            added = [each for each in added if each.name not in _COUNTS]
            if message.other_form is None and len(added) == 1 and not _unmatched(wanted, own):
                added = []  # the general form, which is not known here, may well have it
        lost = _unmatched(wanted, own)
        if by_person:
            added, lost = _not_passed_on(added, text), _not_passed_on(lost, translation)
        # A person's "Nothing was changed" needs no argument, and named ones can all go unused.
        is_bare = by_person and not own and not any(each.is_ordered for each in lost)
        if may_omit and (is_bare or len({each.name for each in lost}) == 1):
            lost = []
        problem = _difference(lost, added) or _order_problem(wanted, own, declared)
        problem = problem or _stray_problem(text, translation, wanted, declared)
        if not problem:
            break
    return problem


def _is_all(found: list[Argument], text: str) -> bool:
    """Whether a text has no sign outside these arguments that could be a stray one."""
    inside = "".join(each.text for each in found if each.syntax != "qt")
    return all(text.count(sign) == inside.count(sign) for sign in "%{}")


def _credible(found: list[Argument], wanted: Iterable[Argument], declared: tuple[str, ...]) -> list[Argument]:
    """A translation's arguments, less those in a doubtful syntax that its source does not use."""
    unused = set(_DOUBTFUL).difference(declared, (each.syntax for each in wanted))
    return [each for each in found if each.syntax not in unused]


def _not_passed_on(arguments: list[Argument], text: str) -> list[Argument]:
    """The arguments, less those that a text hands on, as i18next's `$t(files, {"count": {{n}} })` does."""
    return [each for each in arguments if not (each.syntax == "mustache" and "$t(" in text and each.text in text)]


def _unmatched(arguments: list[Argument], others: list[Argument]) -> list[Argument]:
    """The arguments that have no like among the others. Apple's `%#@name@` has no type, and matches any."""
    known = {(each.name, each.type) for each in others}
    names = {each.name for each in others}
    return [
        each
        for each in arguments
        if each.name not in names or (each.type and known.isdisjoint({(each.name, each.type), (each.name, "")}))
    ]


def _order_problem(wanted: list[Argument], found: list[Argument], declared: tuple[str, ...]) -> str | None:
    """C and Python forbid numbering only some arguments, and Python's `%` has no numbers at all."""
    if [each.text for each in wanted] == [each.text for each in found]:
        return None
    for syntax in ("printf", "braces"):
        own = [each for each in found if each.syntax == syntax]
        numbered = [each for each in own if not each.is_ordered and each.name[1].isdigit()]
        if numbered and syntax == "printf" and "python" in declared:
            return f"Python cannot read {numbered[0].text}"
        if numbered and any(each.is_ordered for each in own):
            return "it numbers only some of them"
    return None


def _stray_problem(source: str, translation: str, wanted: list[Argument], declared: tuple[str, ...]) -> str | None:
    used = {*declared, *(each.syntax for each in wanted)}
    signs = "%" * ("printf" in used) + "{}" * bool(used & {"braces", "mustache"})
    stray = stray_signs(translation, signs, declared)
    if stray and (stray := stray - stray_signs(source, signs, declared)):
        return "it has a lone %, which must be written %%" if "%" in stray else f"it has a lone {min(stray)}"
    return None


def _choice_problem(source: Pattern, target: Pattern, declared: tuple[str, ...]) -> str | None:
    """A translation may have other branches, and may show the number that its source only counts by."""
    wanted, found = ([a for text in _texts(each) for a in find_arguments(text, declared)] for each in (source, target))
    found = _credible(found, wanted, declared)
    ours, theirs = list(all_choices(source)), list(all_choices(target))
    variables = {each.variable for each in ours + theirs if each.kind != "select" or each.variable.isdigit()}
    counted = {name for each in variables for name in (each, f"{{{each}}}", f"{{{each}_number}}")}
    passed = {each.variable for each in ours} | {each.name.strip("{}") for each in wanted}
    if unknown := [each.variable for each in theirs if each.is_passed and each.variable not in passed]:
        return f"it chooses by {unknown[0]}, which its source lacks"
    for choice in (each for each in ours if each.kind == "select"):
        for other in (each for each in theirs if each.variable == choice.variable):
            lost_labels = [label for label in choice.branches if label not in other.branches]
            if lost_labels and any(label not in choice.branches for label in other.branches):
                return f"it renames the branch {lost_labels[0].strip()}"
    added = [each for each in _unmatched(found, wanted) if each.name not in counted and each.name not in _COUNTS]
    shown = {each.name for each in found}
    shown |= counted if shown & counted else set()
    lost = [each for each in find_arguments(_general(source), declared) if each.name not in shown]
    needed = _in_every_branch(source, declared, True) - _in_every_branch(target, declared) - counted - set(_COUNTS)
    return _difference(lost or [each for each in wanted if each.name in needed], added)


def _in_every_branch(pattern: Pattern, declared: tuple[str, ...], is_source: bool = False) -> set[str]:
    """The arguments that are shown whichever branches are chosen, apart from those for an exact number."""
    names: set[str] = set()
    for part in pattern:
        if isinstance(part, Choice):
            # A translation's `one` is made from `=1` where its source has only that.
            kept = {part.default, "=1" * (is_source and "one" not in part.branches)}
            branches = [each for label, each in part.branches.items() if label[0] != "=" or label in kept]
            names |= set.intersection(*(_in_every_branch(each, declared, is_source) for each in branches))
        else:
            names |= {each.name for each in find_arguments(str(part), declared)}
    return names


def _tag_problem(source: Pattern, target: Pattern, by_person: bool) -> str | None:
    """Each element must be there and be closed. A tag without a partner, such as `<none>`, may be a word."""
    texts = _general(source), _general(target)
    if not any("<" in text or "[" in text for text in texts):
        return None
    (wanted, loose), (found, broken) = map(_elements, texts)
    if unclosed := [tag for name, tag in broken.items() if name not in loose and (name in wanted or tag[1] == "/")]:
        return f"its {unclosed[0]} has no partner"
    added = [tag for name, tag in found.items() if name not in wanted | loose and not (by_person and name in _STYLES)]
    return _lacks([tag for name, tag in wanted.items() if name not in found]) or _adds(added)


def _elements(text: str) -> tuple[dict[str, str], dict[str, str]]:
    """By name, a tag of each whole element, and each tag that lacks its partner."""
    whole, loose = {}, {}
    for start, end, kind in find_tags(text):
        tag = text[start:end]
        # Android's <xliff:g> only tells a translator what to leave alone.
        if kind != CLOSE and not (kind == FORMAT and is_layout(tag)):
            is_whole = kind == OPEN or tag.endswith("/>")
            if not is_whole:
                loose[tag_name(tag)] = tag
            elif tag_name(tag) != "xliff:g":
                whole[tag_name(tag)] = tag
    return whole, loose


def _not_copied(source: str, translation: str) -> list[str]:
    """What a draft should have copied and lacks. An extension, a path or an option may begin a compound: .pot-Datei."""
    wanted, found = _copied(source), _copied(translation)

    def begins_compound(literal: str) -> bool:
        longer = (each for each in found - wanted if each.startswith(literal))
        return literal[0] in "./-" and any(_COMPOUND_END.fullmatch(each, len(literal)) for each in longer)

    return sorted(each for each in wanted - found if not begins_compound(each))


def _copied(text: str) -> set[str]:
    """What a draft copies, beside arguments: code, addresses, references, and tags with their attributes."""
    found = set()
    for start, end, kind in find_placeholders(text):
        each = text[start:end]
        if kind == NUMBER or is_layout(each) or each[0] in "*_~" or each.isspace() or not each.isprintable():
            continue
        if kind == CODE or each[0] in "<]^" or (kind == FORMAT and not find_arguments(each) and "%" not in each):
            found.add(_LABELLED.sub(r"`\1`", _READABLE.sub("", each)))
    return found


def _general(pattern: Pattern) -> str:
    """The text that results where each choice takes its default branch."""
    return "".join(_general(part.branches[part.default]) if isinstance(part, Choice) else str(part) for part in pattern)


def _texts(pattern: Pattern) -> Iterator[str]:
    for part in pattern:
        if isinstance(part, Choice):
            for branch in part.branches.values():
                yield from _texts(branch)
        else:
            yield str(part)


def _difference(lost: list[Argument], added: list[Argument]) -> str | None:
    lacking, extra = ([each.text for each in side] for side in (lost, added))
    if lacking and sorted(lacking) == sorted(extra):
        return f"it changes the order of {_listed(lacking)}"
    if lacking and extra:
        return f"it has {_listed(extra)} for {_listed(lacking)}"
    return _lacks(lacking) or _adds(extra)


def _lacks(placeholders: list[str]) -> str | None:
    return f"it lacks {_listed(placeholders)}" if placeholders else None


def _adds(placeholders: list[str]) -> str | None:
    return f"it adds {_listed(placeholders)}" if placeholders else None


def _listed(placeholders: list[str]) -> str:
    distinct = [each if len(each) <= 40 else f"{each[:39]}…" for each in dict.fromkeys(placeholders)]
    return " ".join(distinct[:_SHOWN]) + " …" * (len(distinct) > _SHOWN)
