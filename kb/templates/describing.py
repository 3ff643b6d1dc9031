"""Says in plain words what a template matches and what it writes."""

from .template import (
    CATEGORY,
    CLASS,
    HEAD,
    JOIN,
    LEMMA,
    PHRASE,
    TRANSLATION,
    WORD,
    Condition,
    Constraint,
    Feature,
    Gap,
    Output,
    Piece,
    Slot,
    Target,
    Template,
)

PLACEHOLDER_NAMES = {
    "NUMBER": "a number in digits",
    "FORMAT": "a named or numbered placeholder",
    "ORDERED": "a placeholder filled by position",
    "CODE": "a piece of code or an address",
    "OPEN": "an opening markup tag",
    "CLOSE": "a closing markup tag",
}

_TAG_NAMES = PLACEHOLDER_NAMES | {
    "X": "any run of words",
    "S": "a sentence or clause",
    "SBAR": "a subordinate clause",
    "SBARQ": "a question with a question word",
    "SINV": "a sentence with its verb before its subject",
    "SQ": "a yes-or-no question",
    "FRAG": "a fragment",
    "NP": "a noun phrase",
    "BNP": "a base noun phrase",
    "VP": "a verb phrase",
    "PP": "a prepositional phrase",
    "ADJP": "an adjective phrase",
    "ADVP": "an adverb phrase",
    "CONJP": "a conjunction of several words",
    "INTJ": "an exclamation",
    "PRN": "an aside",
    "PRT": "a particle phrase",
    "QP": "a quantity phrase",
    "WHNP": "a noun phrase with a question word",
    "WHPP": "a prepositional phrase with a question word",
    "WHADJP": "an adjective phrase with a question word",
    "WHADVP": "an adverb phrase with a question word",
    "ART": "an article",
    "CC": "a coordinating conjunction",
    "CD": "a number",
    "DT": "a determiner",
    "EX": "the “there” of “there is”",
    "FW": "a foreign word",
    "IN": "a preposition or subordinating conjunction",
    "JJ": "an adjective",
    "JJR": "a comparative adjective",
    "JJS": "a superlative adjective",
    "LS": "a list marker",
    "MD": "a modal verb",
    "NN": "a singular noun",
    "NNS": "a plural noun",
    "NNP": "a name",
    "NNPS": "a plural name",
    "PDT": "a word before a determiner",
    "POS": "a possessive ending",
    "PRP": "a personal pronoun",
    "PRP$": "a possessive pronoun",
    "RB": "an adverb",
    "RBR": "a comparative adverb",
    "RBS": "a superlative adverb",
    "RP": "a particle",
    "SYM": "a symbol",
    "TO": "the word “to”",
    "UH": "an interjection",
    "VB": "a verb in its base form",
    "VBD": "a past-tense verb",
    "VBG": "a verb in -ing",
    "VBN": "a past participle",
    "VBP": "a present-tense verb",
    "VBZ": "a present-tense verb in -s",
    "WDT": "a question determiner",
    "WP": "a question pronoun",
    "WP$": "the word “whose”",
    "WRB": "a question adverb",
    "FSP": "a full stop",
    "HYPH": "a hyphen",
    ".": "a mark that ends a sentence",
    ",": "a comma",
    ":": "a colon, semicolon or dash",
    "``": "an opening quote",
    "''": "a closing quote",
    "-LRB-": "an opening bracket",
    "-RRB-": "a closing bracket",
    "$": "a currency sign",
}
PENN_TAGS = frozenset(_TAG_NAMES)

_TIE_NAMES = {
    "obj": "its object",
    "subj": "its subject",
    "noun": "the noun that it goes with",
    "verb": "the verb that governs it",
}


def tag_name(tag: str) -> str:
    """A part of speech or phrase tag in words, with its article: "a past-tense verb"."""
    return _TAG_NAMES.get(tag) or _TAG_NAMES.get(tag.upper()) or f"something tagged {tag}"


def describe(template: Template) -> list[str]:
    """Sentences of plain text: what the template applies to, its conditions, then its result."""
    lines = _word_lines(template) if template.selects_word else _structure_lines(template)
    lines += [f"{clause[0].upper()}{clause[1:]}." for clause in describe_context(template)]
    lines += [_target(target, template.selects_word) for target in template.targets]
    lines += [f"The result has {name} {_either(values)}." for name, values in template.features]
    if template.weight != 1:
        lines.append(f"Its weight against rival readings is {template.weight:g}.")
    return lines


def describe_context(template: Template) -> list[str]:
    """A clause for each word outside the span that the template tests: "its object is in the class “sport”"."""
    return [f"{describe_place(offset)} is {_conditions(conditions)}" for offset, conditions in template.context]


def _word_lines(template: Template) -> list[str]:
    lines = [f"Applies to the word “{template.index}”, in any form."]
    return lines + [f"Here it must be {_conditions(piece.conditions)}." for piece in template.pieces]


def _structure_lines(template: Template) -> list[str]:
    count = len(template.pieces)
    pieces = f"{count} pieces" if count > 1 else "one piece"
    if template.gives_tag:
        opening = f"Makes {tag_name(template.index)} out of {pieces}."
    else:
        opening = f"Applies to {tag_name(template.index)} made of {pieces}."
    return [opening, *(_piece(number, piece) for number, piece in enumerate(template.pieces, 1))]


def _piece(number: int, piece: Piece) -> str:
    head = ", the head," if piece.head else ""
    optional = "; it may be missing" if piece.optional else ""
    return f"Piece {number}{head} is {_conditions(piece.conditions)}{optional}."


def describe_place(offset: int | str) -> str:
    if isinstance(offset, str):
        return _TIE_NAMES[offset]
    side = "before" if offset < 0 else "after"
    return f"the word {side} it" if abs(offset) == 1 else f"the word {abs(offset)} places {side} it"


def _conditions(conditions: tuple[Condition, ...]) -> str:
    return " and ".join(_condition(kind, value) for kind, value in conditions)


def _condition(kind: str, value: str) -> str:
    if kind in (CATEGORY, PHRASE):
        return tag_name(value)
    if kind in (WORD, LEMMA) and value in PLACEHOLDER_NAMES:
        return PLACEHOLDER_NAMES[value]
    if kind == LEMMA and not any(map(str.isalpha, value)):  # marks and numbers have no forms
        kind = WORD
    wording = {
        WORD: f"“{value}”",
        LEMMA: f"a form of “{value}”",
        HEAD: f"headed by a form of “{value}”",
        CLASS: f"in the class “{value}”",
        TRANSLATION: f"usually translated “{value}”",
    }
    return wording.get(kind, f"marked with {kind} “{value}”")


def _target(target: Target, selects_word: bool) -> str:
    items = zip((None, *target.output), target.output, strict=False)
    told = [_output(item) + " with no space before it" * (before == JOIN) for before, item in items if item != JOIN]
    output = ", then ".join(told) or "nothing"
    required = [_constraint(each, selects_word) for each in target.constraints if each.penalty is None]
    sentence = f"If {' and '.join(required)}, writes {output}." if required else f"Writes {output}."
    for constraint in target.constraints:
        if constraint.penalty is not None:
            sentence += f" This loses {constraint.penalty:g} of its weight"
            sentence += f" unless {_constraint(constraint, selects_word)}."
    return sentence


def _output(item: Output) -> str:
    if isinstance(item, Gap):
        return "a gap for other words"
    if isinstance(item, Slot):
        half = ("", "the first part of ", "the second part of ")[item.part]
        return f"{half}the translation of piece {item.piece}"
    return f"“{item}”"


def _constraint(constraint: Constraint, selects_word: bool) -> str:
    feature, expected, _ = constraint
    if isinstance(expected, Feature):
        return f"{_feature(feature, selects_word)} agrees with {_feature(expected, selects_word)}"
    return f"{_feature(feature, selects_word)} is {_either(expected)}"


def _feature(feature: Feature, selects_word: bool) -> str:
    return f"the {feature.name} of {'the word' if selects_word else f'piece {feature.piece}'}"


def _either(values: tuple[str, ...]) -> str:
    return " or ".join(f"“{value}”" for value in values)
