"""The language model, the index, the search, tuning and confidence."""

import math
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kb import KnowledgeBase
from kb.analysis.lang import language_for
from kb.analysis.parse.analyser import Analyser
from kb.decode.mbr import overlaps
from kb.decode.ranked import rank
from kb.grammar import features
from kb.grammar.hash_table import ROOT, probe
from kb.grammar.index.corpus_index import END_ID, START_ID, ExampleIndex
from kb.grammar.index.language_model import advance
from kb.grammar.records import COPY
from kb.grammar.rules.decoder_input import apply_constraints
from kb.grammar.rules.rulebook import Rulebook
from kb.grammar.table import builder
from kb.store import examples, ngrams
from kb.store.database import Database

UNSEEN = Path(__file__).resolve().parents[2] / "fixtures" / "unseen.tsv"
PAIRS = [line.split("\t") for line in UNSEEN.read_text(encoding="utf-8").splitlines()]
seeded = settings(derandomize=True, deadline=None, max_examples=40)
corpora = st.lists(st.text("abc", min_size=1, max_size=9), min_size=1, max_size=12)


def scores(model, units):
    """The log probability of each unit of a sentence."""
    state = np.zeros(ngrams.ORDER, np.int32)
    state[0], depth, found = probe(model.table, ROOT), 0, []
    for unit in (START_ID, *units):
        score, depth = advance(model.table, model.discounts, state, depth, unit)
        found.append(score)
    return found[1:]


def indexed(*batches):
    index = ExampleIndex()
    index.symbols.encode("abc")
    for batch in batches:
        index.add_ngrams(ngrams.windows(batch))
    return index


@pytest.fixture(scope="module")
def learned(starter_file):
    db = Database(starter_file)
    analyser = Analyser(language_for("en"), "builtin")
    rulebook = Rulebook(db, analyser.language, language_for("zh"))
    yield db, [apply_constraints(sentence, rulebook) for sentence in analyser.analyse([source for source, _ in PAIRS])]
    db.close()


@seeded
@given(corpora, st.text("abc", max_size=7))
def test_the_language_models_probabilities_add_up_to_one(corpus, history):
    index = indexed(corpus)
    before = index.symbols.encode(history)
    known = [math.exp(scores(index.model, [*before, unit])[-1]) for unit in (*index.symbols.encode("abc"), END_ID)]
    unseen = math.exp(scores(index.model, [*before, 9999])[-1])
    assert sum(known) + unseen * (1 / index.model.discounts[-1, 0] - len(known)) == pytest.approx(1)


@seeded
@given(corpora, corpora, st.text("abc", max_size=9))
def test_the_language_model_is_the_same_learned_at_once_or_in_steps(first, second, sentence):
    whole, stepwise = indexed(first + second), indexed(first, second)
    units = [*whole.symbols.encode(sentence), END_ID]
    assert scores(stepwise.model, units) == pytest.approx(scores(whole.model, units))


@seeded
@given(st.lists(st.integers(0, 2), max_size=9), st.lists(st.integers(0, 2), min_size=1, max_size=9))
def test_overlaps_are_bleus_clipped_counts(translation, reference):
    def grams(units, order):
        return Counter(tuple(units[at : at + order]) for at in range(len(units) - order + 1))

    [found] = overlaps(*(np.array(each, np.int32) for each in (translation, [len(translation)], reference)))
    assert found[:4].tolist() == [(grams(translation, n) & grams(reference, n)).total() for n in range(1, 5)]
    assert found[4:].tolist() == [grams(translation, n).total() for n in range(1, 5)]


def test_an_index_that_grew_in_steps_equals_one_built_at_once(learned):
    stored = list(examples.read(learned[0]))
    whole, stepwise = ExampleIndex(), ExampleIndex()
    whole.add_examples(stored)
    for batch in (stored[:400], stored[400:401], stored[401:]):
        stepwise.add_examples(batch)

    def runs(index):
        lemmas, strings = index.words["lemma"].tolist(), index.lexemes.strings
        starts = index.suffixes["position"].tolist()
        found = [tuple(lemmas[at : lemmas.index(0, at)][:16]) for at in starts]
        assert found == sorted(found)
        return {at: [strings[lemma] for lemma in run] for at, run in zip(starts, found, strict=True)}

    assert runs(stepwise) == runs(whole)
    assert stepwise.words["last"].tolist() == whole.words["last"].tolist()


def test_the_search_scores_fluency_as_the_language_model_does(learned):
    db, decoder_inputs = learned
    index = builder.build(db, examples.last_id(db))
    for ranking in rank(decoder_inputs, index, features.weight_vector({})):
        assert len({tuple(ranking.units(each)) for each in ranking.order}) > 1
        for each in ranking.order[:5]:
            symbols = ranking.symbols[ranking.bounds(each)].tolist()
            units = [symbol if symbol >= 0 else ranking.chart.query["copy"][COPY - symbol] for symbol in symbols]
            expected = sum(scores(index.model, [*map(int, units), END_ID]))
            assert ranking.values[each, features.FLUENCY] == pytest.approx(expected, abs=1e-2)


def test_ranked_beats_priority_on_unseen_sentences(calque, starter):
    ranked, priority = (
        calque("evaluate", starter, UNSEEN, "--strategy", strategy, "--json").json[0]["bleu"]
        for strategy in ("ranked", "priority")
    )
    assert ranked > priority > 60


def test_tuning_raises_the_score_of_its_pairs_and_repeats_exactly(calque, starter, tmp_path):
    calque("backup", starter, tmp_path / "again.db")
    before = calque("evaluate", starter, UNSEEN, "--json").json[0]["bleu"]
    tuned = []
    for path in (starter, tmp_path / "again.db"):
        calque("relearn", path, "--dev", UNSEEN)
        tuned.append(calque("sql", path, "SELECT * FROM weights", "--json").json)
    assert tuned[0] == tuned[1] != []
    assert calque("evaluate", starter, UNSEEN, "--json").json[0]["bleu"] > before


def test_confidence_falls_from_the_memory_to_unknown_words(starter):
    texts = ["Thank you.", "She opened the window.", "The senate ratified the treaty.", "Zorbs frobnicate the quux."]
    with KnowledgeBase(starter) as base:
        results = list(base.translate_many(texts))
    confidences = [result.confidence for result in results]
    assert confidences == sorted(confidences, reverse=True)
    assert "quux" in results[-1].unknown
    assert all(word.confidence < 0.2 for word in results[-1].words if word.unknown)


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("I saw two giraffes.", "长颈鹿"),
        ("Open the Workflow.", "工作流"),
        ("I like the window-door.", "窗户门"),
    ],
)
def test_an_unknown_word_falls_back_on_its_lemma_the_dictionary_and_its_parts(starter, sentence, expected):
    with KnowledgeBase(starter) as base:
        result = base.translate(sentence)
    assert expected in result.translation
    assert result.unknown == []


@pytest.mark.parametrize("space", ["", " "])
def test_latin_words_are_spaced_as_the_examples_space_them(calque, write, tmp_path, space):
    rows = [f"I use {name} today.\t我今天用{space}{name}{space}工作。\n" for name in ("GitHub", "PyPI", "macOS")]
    calque("import", tmp_path / "style.db", write("pairs.tsv", "".join(rows)))
    assert f"用{space}NumPy{space}工作" in calque("translate", tmp_path / "style.db", "I use NumPy today.").out
