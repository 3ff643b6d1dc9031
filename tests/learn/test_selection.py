"""Decision lists: what they learn, how they act, and the offers that are made of their rows."""

import contextlib
import itertools
import shutil
import sqlite3

import pytest

from kb import KnowledgeBase
from kb.grammar import features
from kb.grammar.rules.decoder_input import apply_constraints
from kb.grammar.rules.matcher import Matcher
from kb.grammar.rules.rulebook import Rulebook
from kb.grammar.rules.trie import grammar_of
from kb.learn import selection
from kb.learn.offers import measure_conflicts
from kb.store import examples, weights

SUBJECTS = {"He": "他", "She": "她", "Tom": "汤姆", "Mary": "玛丽"}
WORN = {"shirt": "穿衬衫", "coat": "穿外套", "sweater": "穿毛衣", "skirt": "穿裙子", "jacket": "穿夹克"}
WORN |= {"hat": "戴帽子", "turban": "戴头巾"}
PAIRS = [
    f"{who} {verb} a red {noun}.\t{SUBJECTS[who]}{written or WORN[noun][0]}红色的{WORN[noun][1:]}。"
    for who, noun, (verb, written) in itertools.product(SUBJECTS, WORN, [("wears", ""), ("buys", "买")])
]
ROW, UNSEEN = "#wear: obj:S=headwear -> 戴", "She wears a red beret."
LISTS = "SELECT word, place, test, value, translation, frequency, held FROM word_choices ORDER BY 1, 2, 3, 4"


@pytest.fixture(scope="module")
def wearing_file(tmp_path_factory, private_folders):
    folder = tmp_path_factory.mktemp("wearing")
    (folder / "pairs.tsv").write_text("\n".join(PAIRS), "utf-8")
    with KnowledgeBase(folder / "wearing.db") as base:
        base.import_files(folder / "pairs.tsv")
    return folder / "wearing.db"


@pytest.fixture
def wearing(wearing_file, tmp_path):
    with KnowledgeBase(shutil.copy(wearing_file, tmp_path / "wearing.db")) as base:
        yield base


def row_of(base, notation=ROW):
    [stored] = [each for each in base.templates(origin="refined") if each.notation == notation]
    return stored


def verbs(base, text=UNSEEN, **options):
    return [each for each in base.translate(text, **options).translation if each in "穿戴"]


@pytest.mark.parametrize("strategy", ["ranked", "priority"])
def test_a_default_class_chooses_the_verb_and_the_trace_names_the_condition(wearing, strategy):
    result = wearing.explain(UNSEEN, strategy=strategy)
    assert "戴" in result.translation and "穿" not in result.translation
    [step] = [step for step in result.steps if "its object is in the class “headwear”" in step.reason]
    assert step.template == row_of(wearing) or ROW in step.reason


def test_a_row_has_its_true_frequency_and_examples(wearing):
    detail = wearing.template(row_of(wearing).id)
    assert detail.template.frequency == sum("戴" in pair for pair in PAIRS)
    shown = {(each.source[slice(*each.source_span)], each.target[slice(*each.target_span)]) for each in detail.examples}
    assert shown == {("wears", "戴")}


def test_disabling_a_row_takes_its_effect_away_even_after_relearning(wearing):
    wearing.disable_template(row_of(wearing).id)
    assert verbs(wearing) == ["穿"]
    wearing.relearn()
    assert verbs(wearing) == ["穿"]
    wearing.undo()
    assert verbs(wearing) == ["戴"]


def test_deleting_a_row_takes_its_effect_away(wearing):
    path, number = wearing.path, row_of(wearing).id
    wearing.close()
    with contextlib.closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("DELETE FROM templates WHERE id = ? OR source_side LIKE '%&S=headwear%'", [number])
    with KnowledgeBase(path) as base:
        assert verbs(base) == ["穿"]


def test_each_row_held_as_often_as_the_public_matcher_says(starter):
    with KnowledgeBase(starter) as base, base._reading() as db:
        rulebook, rows = Rulebook(db, base._source, base._target), base.templates(origin="refined")
        rows = [row for row in rows if row.template.selects_word]
        grammar, found = grammar_of(rows), dict.fromkeys((row.id for row in rows), 0)
        for example in examples.read(db):
            matcher, lemmas = Matcher(rulebook.tester(example.source)), example.source.lemmas
            for word in range(len(lemmas)):
                for match in matcher.matches(grammar, word):
                    found[match.stored.id] += match.stored.template.index == lemmas[word]
        held = {row: times for row, times in db.run("SELECT template_id, held FROM selection_evidence") if row in found}
    assert len(held) > 30
    assert found == held


@pytest.mark.parametrize("few_examples", [10**6, 0], ids=["learned again", "counted on"])
def test_a_new_pair_is_counted_and_undoing_it_restores_the_lists(wearing, monkeypatch, few_examples):
    monkeypatch.setattr(selection, "FEWEST_TO_KEEP_LISTS", few_examples)
    monkeypatch.setattr(selection, "COMMON", 1)
    before, frequency = wearing.sql(LISTS).rows, row_of(wearing).frequency
    wearing.correct("We wear a red hat.", "我们戴红色的帽子。")
    assert row_of(wearing).frequency == frequency + 1
    wearing.undo()
    assert wearing.sql(LISTS).rows == before


def test_pairs_set_aside_for_tuning_teach_the_lists_nothing(wearing):
    before = wearing.sql(LISTS).rows
    set_aside = {pair.id for pair in wearing.search_examples("戴")}
    chosen = "SELECT count(*) FROM templates WHERE origin = 'refined' AND target_side = '戴'"
    with wearing._writing() as db:
        with selection.lists_without(db, wearing._source, wearing._target, set_aside):
            assert db.value(chosen) == 0
        assert db.value(chosen) > 0
    assert wearing.sql(LISTS).rows == before


def test_an_accepted_offer_decides_its_word_and_is_offered_no_more(wearing):
    def offers():
        return [offer for conflict in wearing.conflicts("#wear:") for offer in conflict.offers]

    best = offers()[0]
    assert (best.template.notation, best.mends, best.breaks) == (ROW, 8, 0)
    written = wearing.prefer_template(best.template.id)
    result = wearing.explain(UNSEEN)
    assert "戴" in result.translation
    assert any(step.template == written or f"[{written.id}]" in step.reason for step in result.steps)
    assert verbs(wearing, "She wears a vest.") == ["穿"]
    assert best not in offers()


def test_an_overruled_row_is_offered_with_what_its_dry_run_mends_and_breaks(wearing):
    worn = {"beret": "戴红色的贝雷帽", "fedora": "戴红色的帽子", "bonnet": "穿红色的帽子"}
    with wearing._writing() as db:
        weights.save(db, "ranking", {features.FEATURES[features.SELECTED_BY_CLASS].name: -1.0})
    with wearing._writing(), wearing._translating() as translator:
        sentences = translator.analyser.analyse([f"She wears a red {noun}." for noun in worn])
        inputs = [apply_constraints(each, translator.rulebook) for each in sentences]
        measure_conflicts(translator, inputs, [f"她{text}。" for text in worn.values()], translator.index)
    [first] = wearing.conflicts("#wear:")
    assert (first.errors, first.held_out) == (2, 3)
    effect = wearing.preview_edit(lambda base: base.prefer_template(row_of(base).id))
    assert first.offers == [(row_of(wearing), effect.closer, effect.further)]
    assert first.importance == effect.closer - effect.further > 1
    query = "SELECT source, errors, importance, suggestions FROM conflicts"
    assert wearing.sql(query).rows[0] == ("#wear:", 2, first.importance, ROW)


def test_a_structure_conflict_gets_an_offer_too(write, tmp_path):
    people = {
        "Tom": "汤姆",
        "Mary": "玛丽",
        "John": "约翰",
        "Alice": "爱丽丝",
        "Bob": "鲍勃",
        "Peter": "彼得",
        "Anna": "安娜",
    }
    names = list(people)

    verbs = {"helped": "帮助", "invited": "邀请", "visited": "拜访", "thanked": "感谢", "praised": "表扬"}
    verbs |= {"criticized": "批评", "protected": "保护"}

    def meeting(distance, particles):
        for at, (one, verb, particle) in enumerate(zip(names, verbs, particles, strict=True)):
            other = names[at - distance]
            yield f"{one} {verb} {other}.", f"{people[one]}{verbs[verb]}{particle}{people[other]}。"

    pairs = [(f"{name} sleeps.", f"{people[name]}睡觉。") for name in names] + [*meeting(1, "了了了了了过过")]
    sources, targets = zip(*meeting(3, "了" * 7), strict=True)
    with KnowledgeBase(tmp_path / "follow.db") as base:
        base.import_files(write("pairs.tsv", "\n".join(map("\t".join, pairs))))
        with base._writing() as db, base._translating() as translator:
            turned = (
                "usual translation",
                "times seen",
                "same neighbours",
                "same word forms",
                "similar examples",
            )
            both = zip(features.FEATURES, translator.weights.tolist(), strict=True)
            weights.save(db, "ranking", {each.name: -weight for each, weight in both if each.meaning in turned})
        with base._writing(), base._translating() as translator:
            inputs = [apply_constraints(each, translator.rulebook) for each in translator.analyser.analyse(sources)]
            measure_conflicts(translator, inputs, targets, translator.index)
        stored, mends, breaks = base.conflicts()[0].offers[0]
        assert not stored.template.selects_word and "了" in stored.notation
        effect = base.preview_edit(lambda copy: copy.prefer_template(stored.id))
        assert (mends, breaks) == (effect.closer, effect.further)


def test_no_offer_rests_on_one_sentence(calque, starter):
    [row] = calque("sql", starter, "SELECT min(mends) AS fewest FROM conflict_offers", "--json").json
    assert row["fewest"] > 1


def test_background_pairs_teach_the_lists_nothing(calque, wearing, write):
    before = wearing.sql(LISTS).rows
    others = [f"{who} wears a blue hat.\t{name}戴蓝色的帽子。" for who, name in SUBJECTS.items()]
    calque("import", wearing.path, write("others.tsv", "\n".join(others)), "--background")
    assert wearing.sql(LISTS).rows == before


def test_a_row_loaded_as_learned_acts_and_outlasts_a_change_of_classes(calque, wearing, write):
    text, rows = "She wears a red necklace.", write("rows.templates", "#wear: obj:S=accessory -> 戴 @20")
    assert verbs(wearing, text) == ["穿"]
    calque("templates", "load", wearing.path, rows, "--as-learned")
    wearing.add_to_class("fruit", ["durian"])
    assert verbs(wearing, text) == ["戴"]
