"""Extraction apart from the search, against an extractor that tries every span."""

import itertools
import random
from collections import Counter

import numpy as np
import pytest

from kb.analysis.example import Example
from kb.analysis.sentence import Phrase, Sentence
from kb.grammar import features
from kb.grammar.extract.grammar_extractor import extract_grammar
from kb.grammar.extract.rule_extractor import MAX_UNALIGNED_EDGE, MOST_WORDS
from kb.grammar.index.corpus_index import ExampleIndex
from kb.grammar.records import FIRST_SLOT, LEADS, QUERY, TRAILS
from kb.grammar.table.compiling import table_of
from kb.grammar.table.counting import count_all, count_recurring, spell_rows

SEEDS = range(25)


def random_phrases(rng, start, end):
    if end - start > 1:
        if rng.random() < 0.6:
            yield Phrase("P", start, end, start)
        middle = rng.randrange(start + 1, end)
        yield from (*random_phrases(rng, start, middle), *random_phrases(rng, middle, end))


def random_example(rng, number):
    """At most five words, so that no slot has more than the four extents that are tried."""
    words = tuple(rng.choices("abc", k=rng.randint(1, 5)))
    units = [(word.upper(), at) for at, word in enumerate(words) for _ in range(rng.choice([0, 1, 1, 1, 2]))]
    units += [(rng.choice("yz"), None) for _ in range(rng.randint(0, 2))]
    units.sort(key=lambda unit: rng.uniform(0, 5) if unit[1] is None else unit[1] + rng.gauss(0, 0.7))
    links = {(at, unit) for unit, (_, at) in enumerate(units) if at is not None}
    links |= {(rng.randrange(len(words)), unit) for unit in range(len(units)) if rng.random() < 0.05}
    phrases = tuple(random_phrases(rng, 0, len(words)))
    source = Sentence(" ".join(words), words, tuple(range(len(words))), words, words, ("T",) * len(words), phrases)
    return Example(number, source, "", tuple(unit for unit, _ in units), tuple(sorted(links)))


def corpus(seed):
    rng = random.Random(seed)
    examples = [random_example(rng, number) for number in range(1, 7)]
    index = ExampleIndex()
    index.add_examples(examples)
    return examples, index


def brute_force(example):
    """Each template as (lemmas with None for a slot, output with a number for a slot), once for each occurrence."""
    words, units, links = example.source.lemmas, example.symbols, example.links
    phrases, size = {(each.start, each.end) for each in example.source.phrases}, len(words)

    def image(start, end):
        found = [unit for word, unit in links if start <= word < end]
        return (min(found), max(found) + 1) if found else None

    def is_coupled(start, end):
        span = image(start, end)
        return span and all(start <= word < end for word, unit in links if span[0] <= unit < span[1])

    def crosses(start, end):
        return any(a < start < b < end or start < a < end < b for a, b in phrases)

    def slots(spans):
        sound = [span for span in spans if is_coupled(*span) and not crosses(*span)]
        return sorted(
            sound, key=lambda span: (span not in phrases, (span[1] - span[0]) * (-1 if span in phrases else 1))
        )

    def outputs(start, end, filled):
        if not (span := image(start, end)):
            yield ()
            return
        linked = {unit for _, unit in links}
        for before, after in itertools.product(range(MAX_UNALIGNED_EDGE + 1), repeat=2):
            low, high = span[0] - before, span[1] + after
            if low >= 0 and high <= len(units) and linked.isdisjoint([*range(low, span[0]), *range(span[1], high)]):
                written = list(units)
                for number, (first, last) in enumerate(image(*slot) for slot in filled):
                    written[first:last] = [number] + [None] * (last - first - 1)
                yield tuple(each for each in written[low:high] if each is not None)

    for start, end in itertools.combinations(range(size + 1), 2):
        inside = itertools.combinations(range(start + 1, end), 2)
        for gap in (None, *(each for each in inside if each in phrases or each[1] - each[0] == 1)):
            own = (*words[start : gap[0]], None, *words[gap[1] : end]) if gap else words[start:end]
            for leads, trails in itertools.product((0, 1), repeat=2):
                count = leads + trails + bool(gap)
                if count > 2 or (count and len(own) - bool(gap) > MOST_WORDS) or (gap and not is_coupled(*gap)):
                    continue
                lefts = slots((at, start) for at in range(start)) if leads else [None]
                rights = slots((end, at) for at in range(end + 1, size + 1)) if trails else [None]
                for left, right in itertools.product(lefts, rights):
                    whole = (left[0] if left else start, right[1] if right else end)
                    span = image(*whole)
                    is_lone = not count and len(own) == 1 and span and span[1] - span[0] <= 4
                    if (not span or is_coupled(*whole) or is_lone) and not (count and crosses(*whole)):
                        source = (None,) * leads + own + (None,) * trails
                        yield from ((source, each) for each in outputs(*whole, list(filter(None, (left, gap, right)))))
                        break


def source_side(lemmas, start, gap_start, gap_end, end, leads, trails):
    own = (*lemmas[start:gap_start], None, *lemmas[gap_end:end]) if gap_end else tuple(lemmas[start:end])
    return (None,) * bool(leads) + own + (None,) * bool(trails)


def target_side(index, symbols):
    return tuple(index.symbols.strings[each] if each >= 0 else FIRST_SLOT - each for each in symbols.tolist())


def frequencies(index, counted):
    outputs, lemmas = spell_rows(index, counted), [index.lexemes.strings[each] for each in index.words["lemma"]]
    found = {}
    for row, cut in zip(counted.rows, counted.firsts, strict=True):
        words = (cut[name] for name in ("start", "gap_start", "gap_end", "end"))
        source = source_side(lemmas, *words, row["shape"] & LEADS, row["shape"] & TRAILS)
        found[source, target_side(index, outputs[row["output"] : row["output"] + row["length"]])] = row["frequency"]
    return found


@pytest.mark.parametrize("seed", SEEDS)
def test_counting_finds_what_brute_force_finds(seed):
    examples, index = corpus(seed)
    expected = Counter(each for example in examples for each in brute_force(example))
    assert frequencies(index, count_all(index, index.examples["id"])) == expected
    rows = {template: times for template, times in expected.items() if times > 1 or len(template[0]) == 1}
    assert frequencies(index, count_recurring(index)) == rows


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
    words = max((example.source.words for example in examples), key=len)[:MOST_WORDS]
    query = np.zeros(len(words) + 1, QUERY)
    query["lemma"][:-1] = query["form"][:-1] = index.lexemes.encode(words)
    (patterns, rules, outputs), _ = extract_grammar(index, query, features.weight_vector({}))
    assert len(rules)
    for start, end, gap_start, gap_end, leads, trails, first, count in patterns.tolist():
        source = source_side(words, start, gap_start, gap_end, end, leads, trails)
        for rule in rules[first : first + count]:
            times = expected[source, target_side(index, outputs[rule["output"] : rule["output"] + rule["length"]])]
            assert rule["frequency"] == times
            assert bool(rule["row"]) == (times > 1 or len(source) == 1)


def test_no_template_gives_a_scrap_of_a_word():
    words = ("the", "driver")
    source = Sentence("the driver", words, (0, 4), words, words, ("DT", "NN"))
    index = ExampleIndex()
    index.add_examples([Example(1, source, "那些驾驶员", tuple("那些驾驶员"), ((1, 2),), inner_units=(1, 3, 4))])
    found = frequencies(index, count_recurring(index))
    assert {"".join(output) for source, output in found if source == ("driver",)} == {"驾驶员", "那些驾驶员"}
