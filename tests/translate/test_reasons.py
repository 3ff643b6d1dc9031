"""What a trace says is so, on sentences that are put together at random."""

import itertools
import random
import re
from dataclasses import replace

import pytest

from kb import KnowledgeBase
from kb.analysis.lang import language_for
from kb.analysis.parse.analyser import Analyser
from kb.analysis.parse.ties import ties_of

SUBJECTS = ["He", "She", "Tom", "My brother", "The old teacher", "We", "The driver"]
VERBS = ["opened", "bought", "plays", "likes", "did not see", "wants to buy", "is reading", "looked at"]
OBJECTS = ["the violin", "a red book", "two cats", "my window", "the cello", "some tea", "his harp", "it"]
ENDS = [".", " yesterday.", " in the park.", " every day.", " last night.", " with Mary."]


@pytest.fixture(scope="module")
def traces(starter_file):
    rng = random.Random(7)
    texts = [" ".join(map(rng.choice, (SUBJECTS, VERBS, OBJECTS))) + rng.choice(ENDS) for _ in range(80)]
    with KnowledgeBase(starter_file) as base:
        rows = base.sql("SELECT id, source_side, target_side, frequency FROM templates WHERE frequency > 0").rows
        return [
            replace(base.explain(text), alternatives=base.translate(text, nbest=99).alternatives) for text in texts
        ], rows


def test_only_a_part_of_a_sentence_has_a_rest_to_fit(traces):
    told = set()
    for result in traces[0]:
        for step, rival in [(each, other) for each in result.steps for other in each.rivals]:
            leads = rival.score is not None and rival.score > step.score
            assert leads == rival.reason.startswith("scores higher alone")
            assert "rest of the sentence" not in rival.reason or step.source != result.source
            if "other good translations" in rival.reason or "whole translation" in rival.reason:
                assert rival.sentence in (result.translation, *result.alternatives)
            told.add(rival.reason.partition(":")[0].partition(";")[0] if leads else "")
    assert len(told) > 2


def test_a_step_without_a_template_gives_what_no_row_gives(traces):
    results, rows = traces
    given, lemmatize = {row[1:3] for row in rows}, language_for("en").lemmatize
    bare = [step for result in results for step in result.steps if not step.template and not step.children]
    assert any("dictionary" in step.reason for step in bare)
    assert not [step for step in bare if (f"#{lemmatize(step.source.lower(), step.tag)}:", step.translation) in given]


def test_a_step_was_seen_as_often_as_it_says(traces):
    results, rows = traces
    frequencies, checked = {row[0]: row[3] for row in rows}, 0
    for step in (step for result in results for step in result.steps):
        if said := re.search(r"seen (once|(\d+) times)", step.reason):
            assert int(said[2] or 1) == frequencies.get(step.template.id, 1)
            checked += 1
    assert checked > 300


def test_neither_an_agent_nor_a_time_is_an_object():
    subjects, times = ["My uncle", "She", "The old dog"], ["last night", "yesterday", "last week", "this morning"]
    passives = itertools.product(["The window", "It"], ["was broken", "was seen", "is used"], ["by the boy", "by Tom"])
    timed = itertools.product(subjects, ["passed away", "arrived", "died", "came back"], times)
    for sentence in Analyser(language_for("en"), "builtin").analyse(
        [" ".join(each) + "." for each in (*passives, *timed)]
    ):
        verbs = [at for at in ties_of(sentence).obj if sentence.tags[at].startswith("VB")]
        assert not verbs, sentence.text


def test_the_object_of_a_preposition_is_called_so(write, tmp_path):
    places = {"Paris": "住在巴黎", "London": "住在伦敦", "peace": "过得和平", "poverty": "过得贫穷"}
    people = {"He": "他", "She": "她", "Tom": "汤姆"}
    pairs = [f"{who} lives in {place}.\t{people[who]}{places[place]}。" for who in people for place in places]
    with KnowledgeBase(tmp_path / "live.db") as base:
        base.import_files(write("pairs.tsv", "\n".join(pairs)))
        base.load_templates(write("row.templates", "#live: obj:L=paris -> 住 @50"), as_learned=True)
        reasons = " ".join(step.reason for step in base.explain("Mary lives in Paris.").steps)
    assert re.search(
        r"#live: obj:L=paris -> 住, as the object of its preposition|chosen as the object of its prep", reasons
    )
