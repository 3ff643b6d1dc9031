import pytest

from kb.analysis.lang import language_for
from kb.analysis.text.placeholders import find_placeholders, pair_placeholders

EXAMPLES = {
    "ORDERED": ["%s", "%d", "%.2f", "%-10s", "%lld", "%.1f%%", "{}", "{:>8}"],
    "FORMAT": [
        *["%1$s", "%(day)s", "%%", "50%%", "%(n)d%%", "%1", "%PRODUCTNAME", "%PATH%", "{city}", "{0}", "{a.b[0]!r:>4}"],
        *["${x}", "{{ x }}", "{% if x %}", "$VAR", "$(ARG1)", "<br>", "<x2/>", '<img src="a>b"/>', "&amp;"],
    ],
    "CODE": [
        *["``a b``", "`a`", ":c:func:`Py_Init`", ":ref:`a <x>`", "`a <http://a.b>`_", "*name*", "[#]_"],
        *["https://example.org/a_(b)?c=1", "www.example.org", "ann@example.org"],
    ],
    "NUMBER": ["42", "3.14", "1,000", "00:01", "１０"],
}


def found(text):
    return [(text[start:end], kind) for start, end, kind in find_placeholders(text)]


def paired(source, target):
    english, chinese = language_for("en").tokenize(source), language_for("zh").tokenize(target)
    return [(english.words[a], chinese.words[b]) for a, b in pair_placeholders(english, chinese).items()]


@pytest.mark.parametrize(("text", "kind"), [(text, kind) for kind in EXAMPLES for text in EXAMPLES[kind]])
def test_found_alike_in_english_and_chinese(text, kind):
    assert found(f"Use {text}.") == found(f"使用{text}吧。") == [(text, kind)]


@pytest.mark.parametrize("text", ["100% sure", "50%off", "4 < 5 and 6 > 2", "a <b and c> d", "2 * x * 3", "$5"])
def test_ordinary_signs_are_no_placeholders(text):
    assert {kind for _, kind in found(text)} <= {"NUMBER"}


def test_digits_inside_words_are_no_numbers():
    assert found("UTF-8, mp3, v1.2, 3rd") == []


def test_only_properly_nested_tags_pair():
    assert [kind for _, kind in found("<b><i>a</b></i> <g1>b</g1>")] == [
        *["OPEN", "FORMAT", "CLOSE", "FORMAT", "OPEN", "CLOSE"]
    ]


def test_the_label_of_a_markdown_link_is_text():
    assert found("See [the guide](a/b.md).") == [("[", "OPEN"), ("](a/b.md)", "CLOSE")]


@pytest.mark.parametrize(
    "piece",
    [
        "<a ",
        "{{ ",
        "{% ",
        "`a``",
        "[",
        "](",
        ":a",
        "1,",
        "a.",
        "<a>",
        "%(",
        "*a",
        "www.(",
        "{n,plural,a{",
        "<code>",
        "a(",
        "/a",
        "{ $a",
        "l'",
    ],
)
def test_long_unfinished_markup_loses_nothing(piece):
    text = piece * 5000 + "x"
    assert "".join(language_for("en").split_units(text)) == text.replace(" ", "")


def test_pairs_equal_text_then_the_same_role():
    assert paired("%(a)s and %(b)s", "%(b)s和%(a)s") == [("%(a)s", "%(a)s"), ("%(b)s", "%(b)s")]
    assert paired(":ref:`a <x>` :ref:`b <y>` *c*", ":ref:`乙 <y>` :ref:`甲 <x>` ``d``") == [
        (":ref:`a <x>`", ":ref:`甲 <x>`"),
        (":ref:`b <y>`", ":ref:`乙 <y>`"),
    ]


def test_unequal_numbers_never_pair():
    assert paired("3 of 1,000", "1000中的4个") == [("1,000", "1000")]


@pytest.mark.parametrize(
    "message",
    [
        "{n, plural, one {# file} other {# files}}",
        "{who,select,female{{n,plural,offset:1 =0{no '{'} other{{name}'s #}}}other{them}}",
        "{day, date, short}",
        "{0,number,#.##}",
        "{ n, number }",
    ],
)
def test_an_icu_argument_is_one_placeholder(message):
    assert found(f"Found {message} in {{city}}.") == [(message, "FORMAT"), ("{city}", "FORMAT")]


def test_a_set_or_an_unclosed_argument_is_no_icu_argument():
    assert found("{a, b} {name, dates} {n, plural, one {# file}") == []


def test_a_long_tag_is_written_out():
    tag = "<" + "a" * 200_000 + "/>"
    assert language_for("en").join(["a", tag]) == "a " + tag
