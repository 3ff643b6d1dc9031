"""Extraction apart from the search, against an extractor that tries every span."""

import itertools
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from kb.analysis.example import Example
from kb.analysis.sentence import Phrase, Sentence
from kb.grammar import features
from kb.grammar.extract.frames import Parse, tagset_of
from kb.grammar.extract.grammar_extractor import extract_grammar
from kb.grammar.extract.rule_extractor import MAX_UNALIGNED_EDGE, MOST_UNTYPED_WORDS, MOST_WORDS
from kb.grammar.index.corpus_index import PHRASE, ExampleIndex
from kb.grammar.records import AFTER, BEFORE, FIRST_SLOT, INSIDE, MOST_SLOTS, QUERY
from kb.grammar.table.compiling import table_of
from kb.grammar.table.counting import count_all, count_recurring, spell_rows

SEEDS = range(25)


def random_phrases(rng, start, end, bracketed):
    if end - start > 1:
        if rng.random() < bracketed:
            yield Phrase(rng.choice("PQ"), start, end, start)
        middle = rng.randrange(start + 1, end)
        yield from (*random_phrases(rng, start, middle, bracketed), *random_phrases(rng, middle, end, bracketed))


def random_example(rng, number, bracketed):
    """At most five words, so that no slot has more than the four extents that are tried."""
    words = tuple(rng.choices("abc", k=rng.randint(1, 5)))
    units = [(word.upper(), at) for at, word in enumerate(words) for _ in range(rng.choice([0, 1, 1, 1, 2]))]
    units += [(rng.choice("yz"), None) for _ in range(rng.randint(0, 2))]
    units.sort(key=lambda unit: rng.uniform(0, 5) if unit[1] is None else unit[1] + rng.gauss(0, 0.7))
    links = {(at, unit) for unit, (_, at) in enumerate(units) if at is not None}
    links |= {(rng.randrange(len(words)), unit) for unit in range(len(units)) if rng.random() < 0.05}
    phrases = tuple(random_phrases(rng, 0, len(words), bracketed))
    source = Sentence(" ".join(words), words, tuple(range(len(words))), words, words, ("T",) * len(words), phrases)
    return Example(number, source, "", tuple(unit for unit, _ in units), tuple(sorted(links)))


def corpus(seed):
    rng = random.Random(seed)
    examples = [random_example(rng, number, bracketed=seed % 4 / 3) for number in range(1, 7)]
    index = ExampleIndex()
    index.add_examples(examples)
    return examples, index


def brute_force(example):
    """Each occurrence of a template as (its tag, lemmas and slots' tags; its output, with a number for a slot)."""
    words, units, links = example.source.lemmas, example.symbols, example.links
    phrases, size = {(each.start, each.end): each.tag for each in example.source.phrases}, len(words)

    def image(start, end):
        found = [unit for word, unit in links if start <= word < end]
        return (min(found), max(found) + 1) if found else None

    def is_coupled(start, end):
        span = image(start, end)
        return span and all(start <= word < end for word, unit in links if span[0] <= unit < span[1])

    def crosses(start, end):
        return any(a < start < b < end or start < a < end < b for a, b in phrases)

    def is_enclosed(start, end):
        edges = (start + (start == 0), end - (end == size))
        return all(any(a < edge < b for a, b in phrases) for edge in edges)

    def slots(spans):
        return sorted(
            (span for span in spans if is_coupled(*span) and not crosses(*span)), key=lambda span: span[1] - span[0]
        )

    def parts(start, end, whole):
        """The longest phrases of a span, and the words between them."""
        while start < end:
            stop = max((b for a, b in phrases if a == start and b <= end and (a, b) != whole), default=start + 1)
            yield start, stop
            start = stop

    def outputs(start, end, filled):
        if not (span := image(start, end)):
            yield ()
            return
        linked = {unit for _, unit in links}
        is_whole = filled and (start, end) == (0, size)
        edges = itertools.product(range(MAX_UNALIGNED_EDGE + 1), repeat=2)
        for before, after in [(span[0], len(units) - span[1])] if is_whole else edges:
            low, high = span[0] - before, span[1] + after
            if low >= 0 and high <= len(units) and linked.isdisjoint([*range(low, span[0]), *range(span[1], high)]):
                written = list(units)
                for number, (first, last) in enumerate(image(*slot) for slot in filled):
                    written[first:last] = [number] + [None] * (last - first - 1)
                yield tuple(each for each in written[low:high] if each is not None)

    def typed(whole, runs):
        edges = [whole[0], *itertools.chain(*runs), whole[1]]
        filled = [part for start, end in zip(edges[::2], edges[1::2], strict=True) for part in parts(start, end, whole)]
        if 0 < len(filled) <= MOST_SLOTS and all(is_coupled(*span) for span in (whole, *filled)):
            items = {at: words[at] for run in runs for at in range(*run)} | {
                a: phrases.get((a, b), "T") for a, b in filled
            }
            source = (phrases[whole], *(items[at] for at in sorted(items)))
            yield from ((source, each) for each in outputs(*whole, filled))

    def untyped(start, end, gap, own):
        for leads, trails in itertools.product((0, 1), repeat=2):
            if not 0 < leads + trails + bool(gap) <= 2 or (gap and not is_coupled(*gap)):
                continue
            lefts = slots((at, start) for at in range(start)) if leads else [None]
            rights = slots((end, at) for at in range(end + 1, size + 1)) if trails else [None]
            for left, right in itertools.product(lefts, rights):
                whole = (left[0] if left else start, right[1] if right else end)
                if is_coupled(*whole) and not crosses(*whole):
                    source = ("X", *"X" * leads, *own, *"X" * trails)
                    yield from ((source, each) for each in outputs(*whole, list(filter(None, (left, gap, right)))))
                    break

    for whole in phrases:
        yield from typed(whole, [])
    for start, end in itertools.combinations(range(size + 1), 2):
        span = image(start, end)
        if not span or is_coupled(start, end) or (end - start == 1 and span[1] - span[0] <= 4):
            yield from ((("", *words[start:end]), each) for each in outputs(start, end, []))
        for gap in (None, *itertools.combinations(range(start + 1, end), 2)):
            runs = [(start, gap[0]), (gap[1], end)] if gap else [(start, end)]
            count = sum(b - a for a, b in runs)
            if gap and not (gap[1] - gap[0] == 1 or gap in phrases or (is_enclosed(*gap) and not crosses(*gap))):
                continue
            if gap and count > (MOST_WORDS if is_enclosed(start, start + 1) else MOST_UNTYPED_WORDS):
                continue
            around = sorted(
                (each for each in phrases if each[0] <= start and end <= each[1]), key=lambda each: each[0] - each[1]
            )
            for whole in {(a < start, end < b): (a, b) for a, b in around}.values() if count <= MOST_WORDS else ():
                yield from typed(whole, runs)
            if count <= MOST_UNTYPED_WORDS and not is_enclosed(start, end):
                yield from untyped(start, end, gap, "X".join("".join(words[a:b]) for a, b in runs))


def source_side(lemmas, start, gap_start, gap_end, end, shape, tags):
    head, *tags = tags if shape else [""]
    before, inside = shape % INSIDE, shape % AFTER // INSIDE
    first, second = (lemmas[start:gap_start], lemmas[gap_end:end]) if gap_end else (lemmas[start:end], ())
    return head, *tags[:before], *first, *tags[before : before + inside], *second, *tags[before + inside :]


def target_side(index, symbols):
    return tuple(index.symbols.strings[each] if each >= 0 else FIRST_SLOT - each for each in symbols.tolist())


def frequencies(index, counted):
    outputs, lemmas = spell_rows(index, counted), [index.lexemes.strings[each] for each in index.words["lemma"]]
    found = {}
    for row, cut in zip(counted.rows, counted.firsts, strict=True):
        words = (cut[name] for name in ("start", "gap_start", "gap_end", "end"))
        source = source_side(lemmas, *words, row["shape"], [index.tags.strings[tag] for tag in row["labels"] if tag])
        found[source, target_side(index, outputs[row["output"] : row["output"] + row["length"]])] = row["frequency"]
    return found


@pytest.mark.parametrize("seed", SEEDS)
def test_counting_finds_what_brute_force_finds(seed):
    examples, index = corpus(seed)
    expected = Counter(each for example in examples for each in brute_force(example))
    assert frequencies(index, count_all(index, index.examples["id"])) == expected
    rows = frequencies(index, count_recurring(index))
    assert rows.items() <= expected.items()
    assert rows.keys() >= {template for template, times in expected.items() if times > 1 or len(template[0]) == 2}
    for source, _ in (template for template, times in rows.items() if times == 1):
        assert sum(map(str.islower, source)) <= 2 and source[0] != "X"


@pytest.mark.parametrize("seed", SEEDS)
def test_counting_the_like_of_one_example_gives_its_rows(seed):
    examples, index = corpus(seed)
    found = frequencies(index, count_recurring(index, count_all(index, np.array([1])).firsts))
    everything = frequencies(index, count_recurring(index))
    assert found.items() <= everything.items()
    assert found.keys() >= everything.keys() & set(brute_force(examples[0]))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sentence_gets_rows_for_what_recurs_and_derives_the_rest(seed):
    examples, index = corpus(seed)
    expected = Counter(each for example in examples for each in brute_force(example))
    counted = count_recurring(index)
    counted.rows["id"] = 1
    index.table = table_of(counted.rows, spell_rows(index, counted))
    sentence = max((example.source for example in examples), key=len)
    sentence = replace(sentence, phrases=()) if len(sentence) > MOST_UNTYPED_WORDS else sentence
    words, tags = sentence.words[:MOST_UNTYPED_WORDS], {each[1:3]: each.tag for each in sentence.phrases}
    query = np.zeros(len(words) + 1, QUERY)
    query["lemma"][:-1] = query["form"][:-1] = index.lexemes.encode(words)
    query["tag"][:-1] = index.tags.ids["T"]
    phrases = np.array([(start, end, index.tags.ids[tag]) for tag, start, end, _ in sentence.phrases], PHRASE)
    query["phrase"] = np.searchsorted(phrases["start"], np.arange(len(query)))
    parse = Parse(query, phrases, tagset_of(index))
    (patterns, rules, outputs), _ = extract_grammar(index, parse, features.weight_vector({}))
    assert len(rules)
    stored = frequencies(index, counted)
    for start, end, gap_start, gap_end, leads, trails, first, count, head, tails in patterns.tolist():
        spans = [divmod(node, len(query)) for node in (head, *tails) if node >= 0]
        places = [BEFORE if b <= start else AFTER if a >= end else INSIDE for a, b in spans[1:]]
        shape = sum(places) if head else BEFORE * leads + INSIDE * bool(gap_end) + AFTER * trails
        named = [tags.get(span, "T") for span in spans] if head else "X" * (1 + leads + trails + bool(gap_end))
        source = source_side(words, start, gap_start, gap_end, end, shape, named)
        for rule in rules[first : first + count]:
            template = source, target_side(index, outputs[rule["output"] : rule["output"] + rule["length"]])
            has_other_tags = rule["features"][features.SAME_SLOT_TAGS] < len(named) - 1
            if not has_other_tags:
                assert rule["frequency"] == expected[template]
                assert bool(rule["row"]) == (template in stored)


def test_no_template_gives_a_scrap_of_a_word():
    words = ("the", "driver")
    source = Sentence("the driver", words, (0, 4), words, words, ("DT", "NN"))
    index = ExampleIndex()
    index.add_examples([Example(1, source, "那些驾驶员", tuple("那些驾驶员"), ((1, 2),), inner_units=(1, 3, 4))])
    found = frequencies(index, count_recurring(index))
    assert {"".join(output) for source, output in found if source == ("", "driver")} == {"驾驶员", "那些驾驶员"}
