"""Prints a template as the one line that `reading.py` turns back into it."""

import re
from functools import lru_cache

from .quoting import GAP_SPELLINGS, WEIGHT, looks_like_tag, quote
from .template import JOIN, KINDS, PHRASE, Condition, Constraint, Feature, Output, Slot, Target, Template

# What would be read as syntax in each place. These mirror the terminals of notation.lark.
_SYNTAX_IN_INDEX = re.compile(r'[:{}"]|->|^!|^tag=')
_SYNTAX_IN_NAME = re.compile(r'[ +&="{}|,~:]|->')
_SYNTAX_IN_FEATURE_NAME = re.compile(_SYNTAX_IN_NAME.pattern + "|^[0-9A-Z]")
_SYNTAX_IN_ITEM = re.compile(r'["{}|,~=]|^[0-9]+\.(?![0-9])')
_SYNTAX_IN_WORDS = re.compile(r'[+&"]|->| [->]?[0-9]+[*?]*: ?[A-Z]')
_SYNTAX_IN_TEXT = re.compile(r'[+|{}"]|->|(?<![A-Za-z])T ?\(')
_LINE_ENDING = re.compile(r"[.;]$|(?:^|[ .;])@[0-9]+$")

_CACHE_SIZE = 1 << 15


def format_template(template: Template) -> str:
    """The template's canonical line."""
    targets = [format_target(target, template.selects_word) for target in template.targets]
    return f"{format_source(template)} -> {' | '.join(targets)}"


def format_line(notation: str, frequency: int = 1) -> str:
    """A line of a file of templates."""
    return f"{notation} @{frequency}" if frequency > 1 else notation


def format_languages(source: str, target: str) -> str:
    """The first line of a file of templates, which gives a new base its languages."""
    return f"// languages: {source} {target}"


def format_source(template: Template) -> str:
    """All that stands before the arrow."""
    first = 0 if template.selects_word else 1
    parts = [
        f"{number}{'*' if head else ''}{'?' if optional else ''}:{format_conditions(conditions)}"
        for number, (conditions, head, optional) in enumerate(template.pieces, first)
    ]
    if template.context:
        before: list[str] = []
        after: list[str] = []
        for offset, conditions in template.context:
            follows = isinstance(offset, str) or offset > 0
            sign = ">" if follows and not template.selects_word else ""
            (after if after or follows else before).append(f"{sign}{offset}:{format_conditions(conditions)}")
        parts = before + parts + after
    heading = f"#{_index(template)}{_features(template)}:"
    return f"{heading} {'+'.join(parts)}" if parts else heading


def format_target(target: Target, selects_word: bool = False) -> str:
    """One translation with its constraints. In those of a word-selection template, the word is 0."""
    output = target.output
    if not output:
        text = '""'
    else:
        parts = list(map(_output, output))
        last = output[-1]
        if isinstance(last, str) and _LINE_ENDING.search(last):
            parts[-1] = quote(last)
        text = _joined(output, parts) if JOIN in output else "+".join(parts)
    if not target.constraints:
        return text
    return f"{text} {{{', '.join(format_constraint(each, selects_word) for each in target.constraints)}}}"


def _joined(output: tuple[Output, ...], parts: list[str]) -> str:
    text = parts[0]
    for before, item, part in zip(output, output[1:], parts[1:], strict=False):
        text += "~" if item == JOIN else part if before == JOIN else f"+{part}"
    return text


def _spell(text: str, syntax: re.Pattern[str]) -> str:
    plain = text and text.isprintable() and text == " ".join(text.split()) and not syntax.search(text)
    return text if plain else quote(text)


@lru_cache(_CACHE_SIZE)
def _spell_index(index: str) -> tuple[str, bool]:
    spelled = _spell(index, _SYNTAX_IN_INDEX)
    return spelled, looks_like_tag(spelled)


def _index(template: Template) -> str:
    spelled, like_tag = _spell_index(template.index)
    if template.selects_word:
        is_numbered = any(isinstance(offset, int) and offset > 0 for offset, _ in template.context)
        if like_tag and not template.pieces and is_numbered:
            return quote(template.index)
        return spelled
    if template.gives_tag:
        return "!" + spelled
    return spelled if like_tag else "tag=" + spelled


def _features(template: Template) -> str:
    if not template.features and template.weight == 1:
        return ""
    parts = [
        f"{quote(name) if name == WEIGHT else _spell(name, _SYNTAX_IN_FEATURE_NAME)}={_values(values)}"
        for name, values in template.features
    ]
    if template.weight != 1:
        parts.append(f"{WEIGHT}={_number(template.weight)}")
    return f"{{{', '.join(parts)}}}"


@lru_cache(_CACHE_SIZE)
def format_conditions(conditions: tuple[Condition, ...]) -> str:
    return "&".join(_condition(kind, value) for kind, value in conditions)


def _condition(kind: str, value: str) -> str:
    if kind == PHRASE:
        return _spell(value, _SYNTAX_IN_NAME)
    name = kind if kind in KINDS else _spell(kind, _SYNTAX_IN_FEATURE_NAME)
    return f"{name}={_spell(value, _SYNTAX_IN_WORDS)}"


@lru_cache(_CACHE_SIZE)
def _output(item: Output) -> str:
    if isinstance(item, str):
        return quote(item) if item in GAP_SPELLINGS else _spell(item, _SYNTAX_IN_TEXT)
    if isinstance(item, Slot):
        return f"T({item.piece}.{item.part})" if item.part else f"T({item.piece})"
    return GAP_SPELLINGS[0]


def format_constraint(constraint: Constraint, selects_word: bool) -> str:
    feature, expected, penalty = constraint
    right = _reference(expected, selects_word) if isinstance(expected, Feature) else _values(expected)
    text = f"{_reference(feature, selects_word)}={right}"
    return text if penalty is None else f"{text} ~{_number(penalty)}"


def _reference(feature: Feature, selects_word: bool) -> str:
    return f"{0 if selects_word else feature.piece}.{_spell(feature.name, _SYNTAX_IN_FEATURE_NAME)}"


def _values(values: tuple[str, ...]) -> str:
    return "|".join(_spell(value, _SYNTAX_IN_ITEM) for value in values)


def _number(number: float) -> str:
    return repr(float(number)).removesuffix(".0")
