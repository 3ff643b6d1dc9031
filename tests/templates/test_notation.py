import contextlib
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from kb.analysis.sentence import PLACEHOLDER_KINDS
from kb.errors import InputError
from kb.store.database import migrations
from kb.store.templates import sides
from kb.templates.describing import PLACEHOLDER_NAMES, describe, tag_name
from kb.templates.printing import format_line, format_source, format_target, format_template
from kb.templates.reading import parse_template, read_templates
from kb.templates.reversing import reverse_template
from kb.templates.template import (
    TIES,
    Condition,
    Constraint,
    Feature,
    Gap,
    Neighbour,
    Piece,
    Slot,
    Target,
    Template,
)

ROOT = Path(__file__).parents[2]
SEEDED = settings(derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))

# Every template in Lü et al. (2001), spaced as printed there.
PRINTED = [
    "#S :   1:C=PRP+2:VP+3:W=. -> T(1)+T(2)+。; ",
    "#VP:  1:VP+2:PP ->T(2)+T(1); ",
    "#VP:  1:C=VBP+2:C=NN ->T(1)+T(2); ",
    "#PP:  1:W=in+2:BNP->在+T(2); ",
    "#BNP: 1:W=the+2:C=NN ->T(2). ",
    "#S: 1:C=PRP+2:VP+3:W=. -> T( 1 )+T (2) + 。",
    "#VP: 1:VP+2:PP->T(2)+T(1)",
    "#play: -1:C=PRP+0:C=VBP+1:W= accordion ->拉 . ",
    "#S: 1:C=PRP+2:VP+3:W=. ->T(1)+T(2)+。; ",
    "#VP: 1:C=VBD+2:BNP+3:PP ->T(1)+了+T(3)+T(2); ",
    "#BNP: 1:W=the+2:C=NN ->T(2); ",
    "#PP: 1: W=of+2:BNP->T(2)+的; ",
    "#BNP: 1:W=going abroad ->出国; ",
    "#abandon: -1:C=PRP+1:W=the+2:W=plan ->放弃; ",
    "#VP: 1:C=VBD+2:BNP+3:C=RB ->T(3)+T(1)+了+T(2); ",
    "#BNP: 1:C=PRP$+2:C=NN ->T(1)+T(2); ",
    "#pass: -1:C=PRP+0:C=VBD+1:W=our+2:W=time ->度过; ",
    "#S: 1:BNP+2:VP+3:W=.->T(1)+T(2)+。; ",
    "#BNP: 1:W=the+2:C=NN->T(2); ",
    "#VP: 1:C=VBD+2:BNP->T(1)+T(2) ",
    "#BNP: 1:C=PRP$+2:C=NN+3:W=and+4:C=NN->T(1)+T(2)+和+T(3) ",
    "#demand: -1:W=警察+0:C=VBD+1:W=他的->询问 ",
]


def on(kind, value):
    return (Condition(kind, value),)


@pytest.mark.parametrize("text", PRINTED)
def test_the_papers_templates_load_as_printed(text):
    template = parse_template(text)
    assert format_template(template).replace(" ", "") == text.replace(" ", "").rstrip(".;")
    assert template.selects_word == text[1].islower()


def test_a_structure_template_is_read_into_its_parts():
    text = "#!VP{sem=act|deal, weight=2}: -1:W=not+1*:L=sell&num=sg+2?:NP+>1:T=了"
    text += ' -> 把+…+T(2.1) {1.a=2.b ~0.5} | ""'
    assert parse_template(text) == Template(
        "VP",
        (Piece(on("L", "sell") + on("num", "sg"), head=True), Piece(on("", "NP"), optional=True)),
        (Target(("把", Gap(), Slot(2, 1)), (Constraint(Feature(1, "a"), Feature(2, "b"), 0.5),)), Target(())),
        (Neighbour(-1, on("W", "not")), Neighbour(1, on("T", "了"))),
        gives_tag=True,
        features=(("sem", ("act", "deal")),),
        weight=2,
    )
    assert format_template(parse_template(text)) == text


def test_a_word_template_has_one_piece_and_neighbours():
    template = parse_template("#play: -1:C=PRP+0:C=VBP+1:W= accordion ->拉 .")
    context = (Neighbour(-1, on("C", "PRP")), Neighbour(1, on("W", "accordion")))
    assert template == Template("play", (Piece(on("C", "VBP")),), (Target(("拉",)),), context, True)
    assert format_source(template) == "#play: -1:C=PRP+0:C=VBP+1:W=accordion"
    assert format_target(template.targets[0]) == "拉"


@pytest.mark.parametrize(
    ("text", "selects_word"),
    [
        ("#I: -> 我", True),
        ("#Tom: 1:W=is -> 汤姆", True),
        ("#I: 0:C=PRP+1:W=am -> 我", True),
        ('#"I": 1:W=am -> 我', True),
        ("#sheep: 0:C=NNS -> 羊群 {0.num=pl}", True),
        ("#AdjP: 1:C=JJ -> T(1)", False),
        ("#tag=np: 1:C=NN -> T(1)", False),
        ("#!np: 1:C=NN -> T(1)", False),
        ('#X: 1:W=:+2:W=a|b+3:W="+" -> I want to+.+"…"+"T(1)"+a@1+"."', False),
        ("#NP: 1:C=CD+2:NP -> T(1)+本+T(2) {2.sem=book} | T(1)+辆+T(2) {2.sem=car|bus, 2.n=1.5}", False),
    ],
)
def test_canonical_lines_print_as_they_are_read(text, selects_word):
    template = parse_template(text)
    assert template.selects_word == selects_word
    assert format_template(template) == text


@pytest.mark.parametrize(
    ("target", "output"),
    [("当+...+时", ("当", Gap(), "时")), ("Wait...", ("Wait...",)), ("I   want\tto;", ("I want to",))],
)
def test_loose_spellings_of_a_target(target, output):
    assert parse_template(f"#x: -> {target}").targets[0].output == output


@pytest.mark.parametrize(
    ("text", "column", "problem"),
    [
        ("", 1, 'expected "#" to begin the template, but the line ends'),
        ("VP: 1:NP -> T(1)", 1, 'expected "#"'),
        ("#VP: 1:NP", 10, 'expected "=", "+", "&" or "->", but the line ends'),
        ("#VP: 1: -> x", 9, 'expected a condition such as "W=the"'),
        ("#VP: 1:W= -> x", 11, "expected a word or a tag"),
        ("#VP: 1:W=a 2:NP -> x", 12, 'expected "+", "&" or "->", but found "2:NP'),
        ("#VP: 1:NP -> 在 T(1)", 16, 'expected "+"'),
        ("#VP: 1:NP -> T(one)", 14, 'a slot such as "T(1)"'),
        ("#VP: 1:NP -> T(1)+.", 19, "put it in double quotes"),
        ('#VP: 1:W="a -> x', 10, "expected a closing"),
        ('#VP: 1:W="\\q" -> x', 10, 'a backslash before "q"'),
        ("#VP: 1:Q=a -> x", 8, "expected W=, C=, L=, H=, S=, T= or a feature"),
        ("#!VP: 1*:V\x00W=ao -> x", 10, 'but found "V\\u0000W"'),
        ("#VP: 1:NP+3:PP -> x", 11, "expected piece 2"),
        ("#VP: 1:NP+2:PP -> T(3)", 19, "expected a piece from 1 to 2"),
        ("#VP: 1:NP -> T(1.3)", 14, "at most two parts"),
        ("#VP: 1:NP -> x {2.sem=a}", 17, "there is no piece 2"),
        ("#VP: 1:NP -> x {1.sem=a ~1e999}", 26, "smaller penalty"),
        ("#VP: 1*:NP+2*:PP -> x", 12, "only one head"),
        ("#VP: 1?:NP -> x", 6, "not optional"),
        ("#VP: 1:NP -> a+…+b+…+c", 20, "at most one gap"),
        ("#VP: -1?:W=a+1:NP -> x", 6, "on a neighbour"),
        ("#VP: -99:W=a+1:NP -> x", 6, "from 1 to 20 words away"),
        ("#VP{weight=nan}: 1:NP -> x", 12, "a number above 0"),
        ("#VP{a=b, a=c}: 1:NP -> x", 10, "only once"),
        ("#!VP: -> x", 7, "at least one piece"),
        ("#vp: 1:NP -> T(1)", 14, "selects a word"),
        ("#go: 0:C=VB+0:W=go -> x", 13, "join its conditions with &"),
        ("#go: -> x @0", 11, "expected a frequency"),
    ],
)
def test_a_fault_is_placed_and_explained(text, column, problem):
    with pytest.raises(InputError) as caught:
        parse_template(text, "mine.templates", 7)
    assert str(caught.value).startswith(f"mine.templates, line 7, column {column}: ")
    assert problem in caught.value.problem


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("#X: " + "+".join(f"{n}:X" for n in range(1, 202)) + " -> x", "at most 200 pieces"),
        ("#X: 1:X+" + "+".join(f"{n}?:X" for n in range(2, 11)) + " -> x", "at most 8 optional"),
        ("#x: -> " + "x" * 100_000, "at most 100,000 characters"),
        ("#x: -> x @" + "9" * 5000, "expected a frequency"),
    ],
    ids=["pieces", "optional", "length", "frequency"],
)
def test_size_limits(text, problem):
    with pytest.raises(InputError, match=problem):
        parse_template(text)


def test_a_file_has_comments_and_frequencies():
    lines = ["// verbs\n", "\n", "#play: -> 玩 @12\r\n", "  #go: -> 去; @3", "#be: -> 是"]
    assert [format_line(format_template(each), times) for each, times in read_templates(lines, "a")] == [
        "#play: -> 玩 @12",
        "#go: -> 去 @3",
        "#be: -> 是",
    ]
    with pytest.raises(InputError, match=r"^a, line 6, column 8: "):
        read_templates([*lines, "#do: ->"], "a")


SIGNS = [*'#!:+&=|,{}~"\\.;@*?->…() \t\n\u2028', "->", "...", "T(1)", " @1", "1.", " 2:W", "NP", "a", "书"]
texts = st.one_of(
    st.text(st.characters(), min_size=1, max_size=6),
    st.lists(st.sampled_from([*SIGNS, "weight", "tag="]), min_size=1, max_size=4).map("".join),
)


def tuples(elements, least=1, **options):
    return st.lists(elements, min_size=least, max_size=3, **options).map(tuple)


conditions = tuples(st.builds(Condition, st.sampled_from(["W", "C", "L", "H", "S", "T", ""]) | texts, texts))


@st.composite
def templates(draw):
    selects_word = draw(st.booleans())
    count = draw(st.integers(0, 1) if selects_word else st.integers(1, 3))
    head = draw(st.integers(0, 3))
    pieces = tuple(Piece(draw(conditions), n == head, n > 0 and draw(st.booleans())) for n in range(count))
    numbers = st.integers(1, max(count, 1))
    items = texts if selects_word else texts | st.builds(Slot, numbers, st.integers(0, 2))
    neighbours = st.builds(Neighbour, st.sampled_from([-2, -1, 1, 2, *TIES * selects_word]), conditions)
    feature = st.builds(Feature, numbers, texts)
    constraint = st.builds(Constraint, feature, feature | tuples(texts), st.none() | st.floats(0, 1e30))
    outputs = tuples(items | st.just(Gap()), 0).filter(lambda output: output.count(Gap()) < 2)
    return Template(
        draw(texts),
        pieces,
        draw(tuples(st.builds(Target, outputs, tuples(constraint, 0)))),
        draw(tuples(neighbours, 0, unique_by=lambda neighbour: neighbour.offset)),
        selects_word,
        not selects_word and draw(st.booleans()),
        draw(tuples(st.tuples(texts, tuples(texts)), 0, unique_by=lambda pair: pair[0])),
        draw(st.just(1.0) | st.floats(1e-30, 1e30)),
    )


@settings(SEEDED, max_examples=200)
@given(templates(), st.integers(1, 3))
def test_any_template_prints_and_loads_back(template, frequency):
    line = format_line(format_template(template), frequency)
    assert line.isprintable()
    assert read_templates([line], "a") == [(template, frequency)]
    assert all(sentence.endswith(".") for sentence in describe(template))


@settings(SEEDED, max_examples=400)
@given(st.sampled_from(PRINTED), st.integers(0, 50), st.integers(0, 3), texts)
def test_a_damaged_template_is_read_or_refused(text, start, length, damage):
    text = text[:start] + damage + text[start + length :]
    try:
        template = parse_template(text)
    except InputError as error:
        assert 1 <= error.column <= len(text) + 1
    else:
        assert parse_template(format_template(template)) == template


def test_lark_loads_only_when_a_template_is_read():
    code = "import sys, kb.templates.reading, kb.templates.reversing; print('lark' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_describing_a_structure_template():
    text = '#VP: 1*:C=VBD+2?:BNP&S=instrument+>1:W=yet -> T(1)+了+T(2) {2.sem=a|b, 1.x=2.y ~0.5} | ""'
    assert describe(parse_template(text)) == [
        "Applies to a verb phrase made of 2 pieces.",
        "Piece 1, the head, is a past-tense verb.",
        "Piece 2 is a base noun phrase and in the class “instrument”; it may be missing.",
        "The word after it is “yet”.",
        "If the sem of piece 2 is “a” or “b”, writes the translation of piece 1, then “了”, then the"
        " translation of piece 2. This loses 0.5 of its weight unless the x of piece 1 agrees with the y"
        " of piece 2.",
        "Writes nothing.",
    ]


def test_describing_a_word_template():
    assert describe(parse_template("#play: -2:C=NUMBER+0:C=VBP -> 拉")) == [
        "Applies to the word “play”, in any form.",
        "Here it must be a present-tense verb.",
        "The word 2 places before it is a number in digits.",
        "Writes “拉”.",
    ]


def test_tags_have_names():
    assert set(PLACEHOLDER_NAMES) == set(PLACEHOLDER_KINDS)
    assert (tag_name("AdjP"), tag_name("ZZ")) == ("an adjective phrase", "something tagged ZZ")


@pytest.mark.parametrize(
    ("text", "turned"),
    [
        ("#PP: 1:W=of+2:BNP -> T(2)+的", "#X: 1:X+2:W=的 -> of+T(1)"),
        ("#VP: 1:L=give+2:NP+3?:NP -> 把+T(3)+给+T(2)", "#X: 1:W=把+2?:X+3:W=给+4:X -> give+T(4)+T(2)"),
        ("#NP: 1:W=page+2:C=NUMBER -> 第+T(2)+页", "#X: 1:W=第+2:C=NUMBER+3:W=页 -> page+T(2)"),
        ("#play: -> 玩", "#玩: -> play"),
        ("#出国: -> go abroad", "#X: 1:W=go abroad -> 出国"),
    ],
)
def test_reversing(text, turned):
    assert format_template(reverse_template(parse_template(text))) == turned


@pytest.mark.parametrize(
    "text",
    [
        "#play: -> 玩 | 打",
        "#play: 1:W=piano -> 弹",
        '#the: -> ""',
        "#when: -> 当+…+时",
        pytest.param("#long: -> " + "+".join("a" * 201), id="too many pieces"),
        "#NP: 1:NP -> T(1)+本 {1.sem=book}",
        "#VP: 1:VP -> T(1)+一+T(1)",
        "#VP: 1:VP -> T(1.1)+了",
        "#NP: 1:C=DT+2:NP -> 那+T(2)",
        "#VP: 1:VP+2:PP -> T(2)+T(1)",
    ],
)
def test_what_cannot_be_turned_round(text):
    assert reverse_template(parse_template(text)) is None


TESTS = {"": "phrase", "W": "word", "L": "lemma", "H": "head", "C": "category", "S": "class", "T": "translation"}


@pytest.fixture(scope="module")
def empty():
    """A plain connection, as any client has."""
    with contextlib.closing(sqlite3.connect(":memory:")) as connection:
        for script in migrations():
            connection.executescript(script)
        yield connection


@settings(SEEDED, max_examples=150)
@given(template=templates())
def test_the_views_read_any_template_as_the_parser_does(empty, template):
    source, target = sides(template)
    if any(escape in source + target for escape in ("\\U", "\\u0000", "\\ud")):
        return  # SQLite's JSON has no spelling for these
    empty.execute("DELETE FROM templates")
    empty.execute(
        "INSERT INTO templates (kind, head, source_side, target_side, origin, frequency, anchor) "
        "VALUES (?, ?, ?, ?, 'written', 1, '')",
        ["word" if template.selects_word else "structure", "X", source, target],
    )
    first, after = (0, "") if template.selects_word else (1, ">")
    places = [(str(number), "piece", piece.conditions) for number, piece in enumerate(template.pieces, first)]
    for offset, conditions in template.context:
        if isinstance(offset, str):
            places.append((offset, "tie", conditions))
        else:
            places.append((f"{after * (offset > 0)}{offset}", "neighbour", conditions))
    assert sorted(empty.execute("SELECT place, role, test, value FROM template_conditions")) == sorted(
        (place, role, TESTS.get(kind, kind), value) for place, role, conditions in places for kind, value in conditions
    )
    assert empty.execute("SELECT alternative, position, text, piece FROM template_outputs").fetchall() == [
        (number, position, item if isinstance(item, str) else None, item.piece if isinstance(item, Slot) else None)
        for number, each in enumerate(template.targets, 1)
        for position, item in enumerate(each.output, 1)
    ]
    slots = [item.piece if isinstance(item, Slot) else None for item in template.targets[0].output]
    assert empty.execute("SELECT piece, is_head, is_optional, target_position FROM template_pieces").fetchall() == [
        (number, piece.head, piece.optional, slots.index(number) + 1 if number in slots else None)
        for number, piece in enumerate(() if template.selects_word else template.pieces, 1)
    ]
