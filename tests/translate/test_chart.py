"""What must hold for any sentence, whatever templates and terms a user has written."""

import random
import re
from collections import Counter

import pytest

from kb import KnowledgeBase

WORDS = ["the", "window", "door", "open", "opened", "Tom", "likes", "of", "and", "books", "new", "in", "zorb", ",", "."]
PLACEHOLDERS = ["%s", "%d", "%f", "{city}", "%(day)s", "`code`", "3.14"]
SLOTS = ["X", "X", "X", "NP", "VP", "PP", "C=NN", "C=ORDERED", "C=OPEN", "C=CLOSE", "A", "B"]
MARKS = "㊀㊁㊂㊃㊄㊅㊆㊇㊈㊉"
"""Each template or term writes one of these, which nothing learned does."""
TERMS = {"window": "㊊", "new book": "㊋", "open the door": "㊌"}
TAG = re.compile(r"<(/?)([biu])>")


def sentence(chance):
    words = chance.choices(WORDS, k=chance.randint(1, 9))
    for extra in [
        *chance.sample(PLACEHOLDERS, chance.randint(0, 4)),
        *chance.sample(list(TERMS), chance.randint(0, 1)),
    ]:
        words.insert(chance.randint(0, len(words)), extra)
    start, end = 0, len(words)
    for name in chance.sample("biu", chance.randint(0, 2)):
        start = chance.randint(start, end - 1)
        end = chance.randint(start + 1, end)
        words[start] = f"<{name}>{words[start]}"
        words[end - 1] += f"</{name}>"
        if end - start < 3:
            break
        start, end = start + 1, end - 1
    return " ".join(words)


def template(chance, mark):
    size = chance.randint(1, 4)
    pieces = [chance.choice(SLOTS) if chance.random() < 0.6 else f"L={chance.choice(WORDS[:-2])}" for _ in range(size)]
    output = [mark, *["…"] * (chance.random() < 0.2)]
    for number, piece in enumerate(pieces, 1):
        shapes = [[f"T({number})"]] * 6 + [
            [f"T({number}.1)", f"T({number}.2)"],
            [f"T({number}.2)"],
            [f"T({number})"] * 2,
            [],
        ]
        output += [] if piece.startswith("L=") else chance.choice(shapes)
    chance.shuffle(output)
    optional = chance.randint(2, 8)
    source = "+".join(f"{number}{'?' * (number == optional)}:{piece}" for number, piece in enumerate(pieces, 1))
    return f"#{chance.choice(['X', 'X', 'X', 'VP', 'NP', '!A', '!B'])}: {source} -> {'+'.join(output)}"


def inside_tags(text):
    """The placeholders between each pair of tags, which must be well nested."""
    opened, found = [], {}
    for tag in TAG.finditer(text):
        if not tag[1]:
            opened.append(tag)
            continue
        first = opened.pop()
        assert first[2] == tag[2]
        found[tag[2]] = {each for each in PLACEHOLDERS if each in text[first.end() : tag.start()]}
    assert not opened
    return found


@pytest.mark.parametrize("seed", [*range(8), 12, 23])
def test_placeholders_tags_terms_and_pins_hold(starter, write, seed):
    chance = random.Random(seed)
    templates = "\n".join(template(chance, mark) for mark in MARKS[: chance.randint(2, 10)])
    texts = [sentence(chance) for _ in range(25)]
    with KnowledgeBase(starter) as base:
        base.load_templates(write("random.templates", templates))
        base.load_glossary(write("terms.tsv", "".join(f"{term}\t{mark}\n" for term, mark in TERMS.items())))
        ranked, priority = (list(base.translate_many(texts, strategy=each)) for each in ("ranked", "priority"))
        for text in texts[:3]:
            assert base.explain(text).translation
    for text, *results in zip(texts, ranked, priority, strict=True):
        for result in results:
            output, case = result.translation, f"{text} → {result}\n{templates}"
            assert output.strip(), case
            assert all(output.count(each) == text.count(each) for each in PLACEHOLDERS[:-1]), case
            assert ("3.14" in output) == ("3.14" in text), case
            assert re.findall("%[sdf]", output) == re.findall("%[sdf]", text), case
            assert inside_tags(output) == inside_tags(text), case
            assert all(mark in output for term, mark in TERMS.items() if term in text), case
        # Pins are settled before any strategy, so both write the same marks.
        one, other = (Counter(filter(MARKS.__contains__, result.translation)) for result in results)
        assert one == other, case


def test_the_widest_then_the_most_specific_then_the_newest_template_wins(starter):
    with KnowledgeBase(starter) as base:
        for notation, expected in [
            ("#window: -> ㊀", "她打开了㊀。"),
            ("#window: -> ㊁", "她打开了㊁。"),
            ("#VP: 1:W=opened+2:W=the+3:C=NN -> ㊂+T(3)", "她㊂㊁。"),
            ("#VP: 1:C=VBD+2:NP -> ㊃+T(2)", "她㊂㊁。"),
        ]:
            base.add_template(notation)
            for strategy in ("ranked", "priority"):
                assert (
                    base.translate("She opened the window.", strategy=strategy).translation.replace(" ", "") == expected
                )
