"""What must hold of any input to Calque's own readers. scripts/fuzz.py looks for inputs where it does not."""

from contextlib import suppress
from functools import partial

import pytest

from kb.analysis.lang import language_for
from kb.analysis.parse.parsed import format_tree, read_parsed
from kb.analysis.text.accelerators import without
from kb.analysis.text.forms import INVISIBLE
from kb.analysis.text.placeholders import find_placeholders, pair_placeholders
from kb.errors import InputError
from kb.formats.apps.resource import EntryChange
from kb.formats.table import BY_NAME, load
from kb.message import Message, choices
from kb.message.apostrophes import ICU as ICU_APOSTROPHES
from kb.message.apostrophes import MESSAGE_FORMAT
from kb.message.comparison import placeholder_fault
from kb.message.fluent import FluentPatterns
from kb.message.icu import Icu
from kb.message.java_choices import JavaChoices
from kb.message.parts import Branches, restored, stand_ins
from kb.message.positional import Bars, MediaWiki
from kb.templates.describing import describe
from kb.templates.printing import format_line, format_template
from kb.templates.reading import parse_template, read_templates
from kb.templates.reversing import reverse_template

ENGLISH, CHINESE, PORTUGUESE = map(language_for, ("en", "zh", "pt"))


def visible(text):
    return "".join(character for character in text if not character.isspace() and character not in INVISIBLE)


def check_sentence(sentence):
    columns = sentence.words, sentence.starts, sentence.forms, sentence.lemmas, sentence.tags
    end = 0
    for word, start, form, lemma, _ in zip(*columns, strict=True):
        assert word and start >= end and sentence.text.startswith(word, start)
        assert form.split() == [form] and lemma.split() == [lemma]
        end = start + len(word)
    ends = [len(sentence)]
    for phrase in sentence.phrases:
        while ends[-1] <= phrase.start:
            ends.pop()
        assert 0 <= phrase.start <= phrase.head < phrase.end <= ends[-1]
        ends.append(phrase.end)


def check_template(text):
    """It is refused at a column of its own, or it prints as a line that reads back the same."""
    try:
        template = parse_template(text)
    except InputError as error:
        assert 1 <= error.column <= len(text) + 1 and str(error).isprintable()
        return
    for each in filter(None, (template, reverse_template(template))):
        line = format_template(each)
        assert line.isprintable() and describe(each)
        assert read_templates([line, format_line(line, 2)]) == [(each, 1), (each, 2)]


def check_parse(text):
    """It is refused at a line of its own, or its trees are sound and their brackets hold the same words and spans."""
    for language in (ENGLISH, PORTUGUESE):
        try:
            sentences = read_parsed(text, language)
        except InputError as error:
            assert 1 <= error.line <= text.count("\n") + 1 and error.column >= 1
            return
        for sentence in sentences:
            check_sentence(sentence)
            (again,) = read_parsed(format_tree(sentence), language)
            assert spelling(again) == spelling(sentence)
            assert again.words != sentence.words or spans(again) == spans(sentence)


def spans(sentence):
    """Those of several words, short of the whole: reading drops a root, and a phrase that is only a pronoun."""
    return {(start, end) for _, start, end, _ in sentence.phrases if 1 < end - start < len(sentence)}


def spelling(sentence):
    """The words, less what Penn's brackets cannot tell apart: their spaces, quotes and escapes."""
    return [character for character in "".join(sentence.words) if character.isalnum() and character not in "LRBSC"]


def check_text(text):
    """Nothing is lost by tokenising and writing out, and each placeholder comes through byte for byte."""
    for language in (ENGLISH, CHINESE):
        sentence = language.tokenize(text)
        units = language.units(sentence)
        check_sentence(sentence)
        check_sentence(units)
        assert list(units.words) == language.split_units(text)
        written = language.join(units.words)
        parts = "".join(text[start:end] for start, end in language.split_sentences(text))
        assert visible(language.capitalize(text)).upper().casefold() == visible(text).upper().casefold()
        accelerator = language.accelerator(text)
        if accelerator:
            assert visible(written) in (visible(text), visible(without(text, accelerator)))
            continue
        assert visible(written) == visible(parts) == visible(text)
        placeholders = {at: word for at, word in enumerate(units.words) if units.is_placeholder(at)}
        assert list(placeholders.values()) == [text[start:end] for start, end, _ in find_placeholders(text)]
        assert all(word in written for word in placeholders.values())
        assert pair_placeholders(units, units) == {at: at for at in placeholders}
        depth = 0
        for form in units.forms:
            depth += (form == "OPEN") - (form == "CLOSE")
            assert depth >= 0
        assert depth == 0


def check_message(syntax, text):
    """It is refused, or a translation that only copies its sentences is a valid message with the same sentences."""
    try:
        pattern = syntax.parse(text)
        outline = choices.outline(pattern, "ru")
    except choices.BadMessage:
        return
    sentences = list(choices.sentences(outline))
    again = syntax.parse(syntax.format(choices.filled(outline, {each: each.text for each in sentences})))
    assert choices.has_choice(again) == choices.has_choice(pattern)
    list(choices.sentence_pairs(pattern, again, "ru"))
    if choices.has_choice(pattern):
        assert letters(choices.sentences(choices.outline(again, "ru"))) == letters(sentences)


def check_placeholders(text):
    """A copy keeps its source's placeholders, whatever they are, and what is hidden or escaped comes back."""
    masked, hidden = stand_ins(Message(text))
    assert restored(masked.text, hidden) == text
    assert placeholder_fault(text, text, by_person=True) is None
    if placeholder_fault(text, text) is None:
        assert placeholder_fault(text, f"{text} ", by_person=True) is None
    with suppress(choices.BadMessage):
        branches = Branches(Message(text), "en", "ru")
        if branches.messages:
            branches.joined([each.text for each in branches.messages])
    if not {"{", "'"} <= set(text) and "''" not in text:
        assert all(each.undo(each.apply(text)) == text for each in (ICU_APOSTROPHES, MESSAGE_FORMAT))


def letters(sentences):
    return {letter for each in sentences for letter in each.text if letter.isalpha() and letter not in "_number"}


def check_resource(name, text):
    """A file is refused at a line of its own, or what is written from it and into it reads back as it was meant.

    What follows a `§` is the translation to write.
    """
    kind = load(BY_NAME[name].resource)
    text, _, translation = text.partition("§")
    translation = translation.strip() or "Да"
    sample = kind(RESOURCES[name][0].partition("§")[0], name, "en", is_source=True)
    try:
        source = kind(text, name, "en", is_source=True)
        target = kind(text.replace("en:", "ru:", 1), name, "ru", is_source=False)
    except InputError as error:
        assert error.line is None or 1 <= error.line <= len(text.splitlines()) + 1
        return
    check_written(source, None, translation)
    target.pair_with(sample)
    assert target.update(sample, {}) == target.text
    check_written(sample, target, translation)


def check_written(source, target, translation):
    """Give a translation to each plain string that the target lacks, and to each that it has."""
    changes = {}
    for entry in source.current_entries():
        own = target and target.find(entry)
        texts = {label: translation for label in (own or entry).texts if label.part in entry.parts}
        rule = source.plural_forms(entry, "ru")
        if rule and not own and "" not in entry.forms(""):
            texts = {label._replace(form=form): translation for label in texts for form in rule}
        if texts and all(source.can_hold(translation, entry, label) for label in texts):
            changes[entry] = EntryChange(texts, "Calque: draft")
    text = target.update(source, changes) if target else source.create(changes, "ru")
    written = type(source)(text, source.name, "ru", is_source=False)
    written.pair_with(source)
    # Markdown has no keys to find a text by, and Fluent and Android respell their markup.
    for entry, change in changes.items() if source.name != "markdown" else ():
        found = written.find(entry)
        assert found.texts.keys() >= change.texts.keys()
        if not {"fluent": set("{\n\r"), "android": set("<")}.get(source.name, set()).intersection(translation):
            assert {found.texts[label] for label in change.texts} == {translation}


def conllu(text):
    return text.replace(" ", "\t").replace(";", "\t_\t_\n")


TEMPLATES = [
    "#VP: 1:C=VBD+2:BNP&S=instrument+3:W=. -> T(1)+了+T (3)+T(2); @12",
    "#play: -1:C=PRP+0:L=play+1:T=手风琴 -> 拉 {0.num=sg} | 玩.",
    '#!N{sem=a|b, weight=2.5e3}: -1:X+1*:V+2?:num=sg+>1:NP -> T(1.1)+…+T(1.2) {2.a=1.b, 1.c=d|e ~0.5} | ""',
    r'#tag=np: 1:W="+\u00e9\n"+2:C=NUMBER -> I want+T(2)+"\U0001f389."',
    '#"I": -> go abroad',
    '#"": -> a',
]
BRACKETS = [
    "( (S (NP-SBJ-1 (PRP She)) (VP (VBD left) (NP (-NONE- *T*-1)) (NP (DT a) (-LRB- -LRB-) (NN a\\/b))) (. .)) )",
    "# a comment\n(ROOT (SBAR (IN if) (`` ``) (ADJP (JJ red)) (XX {{ a }})))\n(TOP (PP (TO to) (QP=2 4 %s)))",
    r"[He\PRP [left\VBD [the\ART plan\NN]BNP [of\IN [going abroad\VBG]BNP ]PP ]VP .\FSP ]S",
]
CONLLU = [
    "# text = Foi ao mar.\n"
    + conllu("1 Foi ir VERB _ Tense=Past 0 root;2-3 ao _ _ _ _ _ _;2 a a ADP _ _ 4 case;3 o o DET _ _ 4 det;")
    + conllu("4 mar mar NOUN _ Number=Plur 1 obl;4.1 a a X _ _ _ _;5 . . PUNCT _ _ 1 punct;"),
    conllu("1 is be AUX VBZ _ 4 cop;2 Al Al PROPN NNP _ 4 nsubj;3 's 's PART POS _ 2 case;4 in in ADP IN _ 0 root;")
    + conllu("5 and and CCONJ CC _ 7 cc;6 to to PART TO _ 7 mark;7 go go VERB VB _ 4 conj;\n1 4 4 NUM CD _ 0 root;"),
]
TEXTS = [
    "Send %1$s, %.2f%% or %(day)s to {city} and {0!r:>4} by ${x}, $VAR, {{ x }} {% if %} &amp; %PATH%.",
    '<b>Don’t</b> <a href="a>b">see</a> [it](a/b.md "c") <br/><!-- d --> \x1b[0m at 3.14, 1,000 or 00:01?',
    "i use ``a b``, :c:func:`d <e>`, *f*, **g**, |h|, [#]_, https://example.org/a_(b) and ann@example.org",
    "Mr. J. Li said “No.” (Ctrl+S; --all) C++ cannot… 🇬🇧👍🏽\u200b\n他說：「你好。」第１０頁ｶﾞ",
    "{n, plural, offset:1 =0 {no '{'} one {# file} other {{name}'s # files}} on {day, date, short}",
    "Sa_ve &As...",
    "打开(&O)：",
    "好🏽",
]
ICU = [
    "{m, plural, =1 {x{m, plural, =1 {x} other {y}} {'}} other {y}} {'*} {}",
    "{m, plural, =1 {x} other {y}} {'} {}",
    "{a} {n, plural, offset:1 =0 {no '{'} one {# l''a} other {{g, select, x {<b>#</b>} other {{n}'s}} #}} #1",
    "<b>{n, selectordinal, other {#th}}</b> {d, date, short} {m, plural, =1 {1 x} other {{m, number} y}}",
    "{n,selectordinal,other{}}'{",
]
JAVA = ["{1} has {0,choice,0#no file|1#it''s|1<{0,number,#} files} #2", "{{0,choice,0#{}}}", "{0,choice,0#}|1#s|1#"]
BARS = [
    "one file|:count files",
    "{0} none|[1,19] :count a|[20,*] many",
    "no car | one car | {count} cars {'|'}",
]
WIKI = [
    "{{PLURAL:$1|a|c|d}}",
    "Delete {{PLU1AL:$|R0=no|one S[a|b]]|$1 {{GENDER:$2|his|her}} files}} of {{SITENAME}}",
    "{{PLURAL:$1 [[a|b{{C}}d}} {{E[[a|b]N|f}}",
    "Delete {{PLURAL:$1|0=no|one [[a|b]]|$1 {{GENDER:$2|his|her}} files}} of {{SITENAME}}",
]
FLUENT = ['a { $n ->\n  [0] { "{" }\n  [one] 1\n *[other] { $g ->\n *[x] { $n } { -b(c: "d") }\n}\n} [e]']
# The first of each is also the source of the translations that are written into the others.
RESOURCES = {
    "android": [
        '<resources><!--c--><string name="a">" b\\n" <b>c</b></string>\n<plurals name="b"><item quantity="one">d</item>'
        '</plurals><string-array name="c"><item>@a/b</item><item><![CDATA[<i>]]></item></string-array></resources>'
        '§@it\'s  "a" &\t\\',
        '<!DOCTYPE resources [<!ENTITY a "b"><!ENTITY c "&a;d">]><resources><string name="e">&c;</string></resources>',
        '<resources><string name="a"/></resources>§<!DOCTYPE a [<!ENTITY b <c>]>',
    ],
    "keyed-json": [
        '{"a": {"b": "c\\n", "d_one": "", "d_other": "e"}, /**/ "f": ["g", 1, {}], "h": {"one":"i","other":"j"},}§"',
        '[{"id": "a", "translation": "b"}, {"id": "c", "description": "d", "one": "e", "other": "f"}]',
        '[{"id": "c", "d": "e", "other": "f"}]',
    ],
    "arb": ['{"@@locale": "en", "a": "b", "@a": {"description": "c"}, "d": "e"}'],
    "strings": ['/* a */\n"b" = "c\\U00e9"; // d\ne;\n\'f\' = g;§"\\\n/'],
    "stringsdict": [
        "<plist><dict><key>a</key><dict><key>NSStringLocalizedFormatKey</key><string>b</string><key>c</key><dict>"
        "<key>NSStringFormatSpecTypeKey</key><string>NSStringPluralRuleType</string><key>other</key><string/>"
        "</dict></dict></dict></plist>"
    ],
    "xcstrings": [
        '{"sourceLanguage": "en", "strings": {"a": {}, "b": {"localizations": {"ru": {}, "en": {"variations": '
        '{"device": {"mac": {"variations": {"plural": {"other": {"stringUnit": {"state": "new", '
        '"value": "c"}}}}}}}}}}}}'
    ],
    "properties": ["# a\nb = c\\\n  d\r\n! Calque: e\nf\\ g:\\u00e9\nh§= \\\n#😀", "\\\nd"],
    "qt": [
        '<TS><context><name>a</name><message><source>b<byte value="x9"/></source></message><message numerus="yes">'
        '<source>c</source><translation type="vanished"><numerusform/></translation></message></context></TS>§\x01<'
    ],
    "yaml": [
        "---\nen:\n  # Calque: a\n  b: |+\n    c\n\n  d:\n  - 'e'\n"
        '  - 1\n  f: {one: g, other: "h"}\n  i:\n    j: k # l\n§no: #',
        "en:\n  d: [e]\nenl: ",
        "enl:\nen:\n  - e",
        "<<:\n  - a: ",
        "a: &a\n  b: &b c\nd:\n  <<: *a\n  e: *b\nf: *a\ng_one: h\ng_other: i",
        "a: &a\n  b\n-b: &b c\nd:\n  <<: *a\n  e: *b\nf: *a\ngne: h\ng_other: i",
        "- id: a\n  translation: b\n- id: c\n  translation:\n    one: d\n    other: e\n",
    ],
    "fluent": ["# a\nb = c\n  d\n    .e = { $f ->\n *[g] h\n }\n\n-i = j\r\nk =\n .l = m§* a"],
    "resx": ['<root><!-- a --><data name="b"><value>c</value></data>\n<data name="d"><value/></data></root>§<\r\n>'],
    "markdown": [
        "---\ntitle: a\n---\nb\n=\n\n> 1. [x] c  \n>    d\n\n|e|f\\||\n|-|-|\n\n<p>\ng <!-- h -->\n\n    i\n# j {#k}",
        "---\n" + "# a " * 40 + "\n---\n",
    ],
}
READERS = {
    "icu": (partial(check_message, Icu()), ICU),
    "bars": (partial(check_message, Bars("laravel")), BARS),
    "wiki": (partial(check_message, MediaWiki()), WIKI),
    "message": (check_placeholders, [*TEXTS, *ICU, *JAVA, *FLUENT, *BARS, *WIKI, "o {{GENDER:$|h/:1hoice,0#{}}}"]),
    "java-choice": (partial(check_message, JavaChoices()), JAVA),
    "fluent-pattern": (partial(check_message, FluentPatterns()), FLUENT),
    **{name: (partial(check_resource, name), texts) for name, texts in RESOURCES.items()},
    "notation": (check_template, TEMPLATES),
    "brackets": (check_parse, BRACKETS),
    "conllu": (check_parse, CONLLU),
    "text": (check_text, TEXTS),
}


@pytest.mark.parametrize(("check", "text"), [(check, text) for check, texts in READERS.values() for text in texts])
def test_an_input_and_all_its_beginnings(check, text):
    for end in range(len(text) + 1):
        check(text[:end])
