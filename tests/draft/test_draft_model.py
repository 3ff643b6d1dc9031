import json
import shutil

import pytest

from kb import Cancelled, KnowledgeBase, Progress, ReadOptions
from kb.draft import pretrained
from kb.draft.adapted import Adapted, model_folder

GERMAN = ("--source", "en", "--target", "de")


def origins(base, text):
    result = base.explain(text)
    return {word.text: word.step.template and word.step.template.origin for word in result.words}


def setting(path, name):
    with KnowledgeBase(path) as base:
        return base._db.setting(name)


@pytest.fixture
def few(toy_file, write):
    return write("few.tsv", "".join(toy_file.read_text("utf-8").splitlines(keepends=True)[:160:5]))


def test_the_model_gives_the_word_that_the_examples_lack(adapted, calque):
    assert calque("translate", adapted, "Save old card").lines == ["Alte Karte speichern"]
    assert "card" in calque("translate", adapted, "Save old card", "--draft-model", "none").out


def test_t5_is_adapted_too(t5, few, tmp_path, calque):
    calque("import", tmp_path / "t5.db", few, *GERMAN, "--draft-model", t5)
    assert calque("translate", tmp_path / "t5.db", "Save old card").lines == ["Alte Karte speichern"]


def test_the_trace_tells_the_models_words_from_the_examples(adapted):
    with KnowledgeBase(adapted) as base:
        found = origins(base, "Save old card")
    assert found["Karte"] == "suggested"
    assert {found["Alte"], found["speichern"]} <= {"learned", "derived"}


@pytest.mark.parametrize("placeholder", ["%(title)s", "{0}", "%s", "${user}"])
def test_placeholders_come_through(adapted, calque, placeholder):
    assert calque("translate", adapted, f"Lock old card {placeholder}").lines == [f"Alte Karte {placeholder} sperren"]


def test_a_draft_that_loses_placeholders_does_not_lose_them_for_the_chart(adapted, calque):
    [line] = calque("translate", adapted, "Lock %s card %d {a} <b>note</b> 12").lines
    assert [line.count(each) for each in ("%s", "%d", "{a}", "<b>", "</b>", "12")] == [1] * 6
    assert line.index("%s") < line.index("%d")


def test_what_the_user_says_outranks_the_model(adapted, calque, write):
    calque("glossary", adapted, write("terms.tsv", "card\tKachel\n"))
    calque("templates", "add", adapted, "#note: -> Anmerkung")
    calque("correct", adapted, "Show first card", "Die erste Kachel bitte")
    lines = calque("translate", adapted, "Save old card", "Save old note", "Show first card").lines
    assert lines == ["Alte Kachel speichern", "Alte Anmerkung speichern", "Die erste Kachel bitte"]


def test_a_suggested_template_can_be_disabled_by_its_name(adapted, calque):
    [name] = [
        each
        for each in calque("translate", adapted, "Save old card", "--json").json[0]["templates"]
        if str(each)[0] == "s"
    ]
    calque("templates", "disable", adapted, name)
    assert "Karte" not in calque("translate", adapted, "Save old card", "Print new card").out
    calque("undo", adapted)
    assert "Karte" in calque("translate", adapted, "Save old card").out


def test_an_accepted_draft_is_an_ordinary_pair(adapted, calque):
    calque("correct", adapted, "Save old card", "Alte Karte speichern")
    assert calque("translate", adapted, "Print new card", "--draft-model", "none").lines == ["Neue Karte drucken"]


def test_the_mix_is_tuned_on_pairs_that_the_first_stage_left_out(adapted):
    held_out = Adapted(setting(adapted, "draft_model_key")).held_out
    assert len(held_out) == 272 // 6
    with KnowledgeBase(adapted) as base:
        models = {model for (model,) in base.sql("SELECT DISTINCT model FROM weights").rows}
    assert "with_drafts_ranking" in models


def test_a_text_is_drafted_once(adapted, calque, monkeypatch):
    first = calque("translate", adapted, "Copy last note").lines
    monkeypatch.setattr(Adapted, "load", lambda self: pytest.fail("the network was loaded"))
    assert calque("translate", adapted, "Copy last note").lines == first == ["Letzte Notiz kopieren"]


def test_adapting_that_is_stopped_goes_on_to_the_same_model(marian, few, tmp_path, monkeypatch):
    class Stopping(Progress):
        def __init__(self, after):
            self.after, self.steps, self.adapting = after, [], False

        def stage(self, name, total=None):
            self.adapting = name.startswith("Adapting")

        def advance(self, steps=1):
            if self.adapting:
                self.steps.append(steps)
                if sum(self.steps) == self.after:
                    raise Cancelled

    def learn(name, progress):
        monkeypatch.setenv("CALQUE_CACHE_DIR", str(tmp_path / name))
        with KnowledgeBase(tmp_path / f"{name}.db", draft_model=str(marian), progress=progress) as base:
            base.import_files(few, options=ReadOptions(source="en", target="de"))
        return (model_folder(setting(base.path, "draft_model_key")) / "final" / "model.bin").read_bytes()

    with pytest.raises(Cancelled):
        learn("stopped", Stopping(2))
    resumed, straight = Stopping(None), Stopping(None)
    assert learn("stopped", resumed) == learn("straight", straight)
    assert (resumed.steps, straight.steps) == ([2, 1], [0, 1, 1, 1])


def test_a_base_alone_loads_no_model(adapted, calque, tmp_path, monkeypatch, marian):
    monkeypatch.setenv("CALQUE_CONFIG_DIR", str(tmp_path / "another user"))
    with monkeypatch.context() as patch:
        patch.setattr(pretrained, "_fetch", lambda *_: pytest.fail("a file of the model was asked for"))
        result = calque("translate", adapted, "Save old card")
        assert "card" in result.out
        assert "pass it once with --draft-model" in result.err
        assert "was not adapted" in calque("relearn", adapted).err
    calque("translate", adapted, "Save old card", "--draft-model", marian)
    assert "Karte" in calque("translate", adapted, "Save old card").out


@pytest.mark.parametrize("missing", ["cache", "extra", "weights"])
def test_a_base_translates_without_its_model_and_says_why(adapted, calque, tmp_path, monkeypatch, missing):
    key = setting(adapted, "draft_model_key")
    plain, original = calque("translate", adapted, "Show empty note", "--draft-model", "none").out, model_folder(key)
    if missing == "extra":
        monkeypatch.setattr(pretrained, "find_spec", lambda name: None)
    else:
        monkeypatch.setenv("CALQUE_CACHE_DIR", str(tmp_path / "cache"))
    if missing == "weights":
        shutil.copytree(original, model_folder(key))
        for file in ("final/model.bin", "drafts.db"):
            (model_folder(key) / file).write_bytes(b"damaged")
    result = calque("translate", adapted, "Show empty note")
    assert result.out == plain
    assert {"cache": "calque relearn", "extra": "[neural]", "weights": "damaged"}[missing] in result.err


def test_a_model_that_was_not_adapted_is_used_as_it_comes(marian, few, tmp_path, calque):
    calque("import", tmp_path / "plain.db", few, *GERMAN)
    result = calque("translate", tmp_path / "plain.db", "Save old card", "--draft-model", marian)
    assert ("Karte" in result.out, "as it comes" in result.err) == (True, True)
    assert "Karte" not in calque("translate", tmp_path / "plain.db", "Save old card").out


def test_none_takes_the_model_off_a_base(adapted, calque):
    calque("relearn", adapted, "--draft-model", "none")
    result = calque("translate", adapted, "Save old card")
    assert ("card" in result.out, "draft model" in result.err) == (True, False)


@pytest.mark.parametrize("family", ["marian", "t5"])
def test_a_model_for_other_languages_is_refused_before_any_work(family, request, few, tmp_path, calque):
    model = request.getfixturevalue(family)
    result = calque(
        "import", tmp_path / "new.db", few, "--source", "en", "--target", "nl", "--draft-model", model, code=1
    )
    assert "does not translate en to nl: it knows en to de" in result.err
    assert not (tmp_path / "new.db").exists()


@pytest.mark.parametrize(
    ("declared", "tokens", "target", "prefix"),
    [
        (("eng", "deu"), [], "de", ""),
        (("gmw", "de+nl"), [], "nl", ""),
        (("en", "ROMANCE"), [">>fr_CA<<", ">>fr<<", ">>es<<"], "fr", ">>fr<<"),
        (("eng", "zho"), [">>cmn_Hans<<", ">>cmn_Hant<<", ">>yue<<"], "zh-Hant", ">>cmn_Hant<<"),
        (("eng", "zho"), [">>cmn_Hant<<", ">>cmn_Hans<<"], "zh", ">>cmn_Hans<<"),
        (("eng", "zho"), [">>cmn<<", ">>cmn_Hans<<", ">>cmn_Hant<<"], "zh", ">>cmn_Hans<<"),
        (("en", "ROMANCE"), [">>pt<<", ">>pt_BR<<", ">>pt_PT<<"], "pt-BR", ">>pt_BR<<"),
        (("en", "ROMANCE"), [">>pt_BR<<", ">>pt<<"], "pt-PT", ">>pt<<"),
        (("eng", "por"), [">>por<<", ">>pob<<"], "pt-BR", ">>pob<<"),
        (("eng", "por"), [">>pob<<", ">>por<<"], "pt", ">>por<<"),
        (("en", "sh"), [], "hr", ""),
        (("en", "sh"), [">>srp_Cyrl<<", ">>srp_Latn<<", ">>hrv<<"], "sr-Latn", ">>srp_Latn<<"),
        (("en", "ROMANCE"), [">>fr<<"], "de", None),
        (("de", "en"), [], "de", None),
    ],
)
def test_marian_models_name_their_languages_in_many_ways(write, tmp_path, declared, tokens, target, prefix):
    write("tokenizer_config.json", json.dumps({"source_lang": declared[0], "target_lang": declared[1]}))
    write("vocab.json", json.dumps(dict.fromkeys(["a", *tokens], 0)))
    assert pretrained._marian_prefix(str(tmp_path), "en", target)[0] == prefix


@pytest.mark.parametrize(("source", "prefix"), [("hr", ""), ("bs", ""), ("sl", None)])
def test_a_model_from_serbo_croatian_serves_its_standards(write, tmp_path, source, prefix):
    write("tokenizer_config.json", json.dumps({"source_lang": "sh", "target_lang": "en"}))
    assert pretrained._marian_prefix(str(tmp_path), source, "en")[0] == prefix


def test_a_model_with_separate_vocabularies_is_refused(write, few, tmp_path, calque):
    write("config.json", json.dumps({"model_type": "marian"}))
    write("tokenizer_config.json", json.dumps({"source_lang": "en", "target_lang": "de", "separate_vocabs": True}))
    result = calque("import", tmp_path / "new.db", few, *GERMAN, "--draft-model", tmp_path, code=1)
    assert "separate vocabularies" in result.err


def test_a_models_own_code_is_not_run(marian, few, tmp_path, calque):
    folder, mark = shutil.copytree(marian, tmp_path / "model"), tmp_path / "ran"
    (folder / "own.py").write_text(f"open({str(mark)!r}, 'w')\n")
    classes = {
        "auto_map": {"AutoConfig": "own.Config", "AutoModelForSeq2SeqLM": "own.Model", "AutoTokenizer": ["own.T", None]}
    }
    for name in ("config.json", "tokenizer_config.json"):
        (folder / name).write_text(json.dumps(json.loads((folder / name).read_text()) | classes))
    few.write_text(few.read_text("utf-8") + "Close\tSchließen\n", "utf-8")
    calque("import", tmp_path / "new.db", few, *GERMAN, "--draft-model", folder)
    assert not mark.exists()
    (folder / "config.json").write_text(json.dumps({"model_type": "own"} | classes))
    assert "Marian (Opus-MT) or T5" in calque("relearn", tmp_path / "new.db", "--draft-model", folder, code=1).err
