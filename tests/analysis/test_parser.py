import gzip
import pickle

import pytest

from kb.analysis.lang import language_for
from kb.analysis.lang.en import PIPELINE
from kb.analysis.parse import pipeline
from kb.analysis.parse.analyser import Analyser, default_parser
from kb.analysis.parse.chunker import train_chunker
from kb.analysis.parse.parsed import format_tree
from kb.analysis.parse.training import train_parser
from kb.analysis.treebank.conllu import Annotated
from kb.errors import Cancelled, InputError
from kb.progress import Progress

ENGLISH = language_for("en")
BUILTIN = Analyser(ENGLISH, "builtin")
TREES = {
    "She opened the window.": "(S (PRP She) (VP (VBD opened) (BNP (DT the) (NN window))) (. .))",
    "Close the door.": "(S (VP (VB Close) (BNP (DT the) (NN door))) (. .))",
    "Do you like tea?": "(SQ (VBP Do) (PRP you) (VP (VB like) (BNP (NN tea))) (. ?))",
    "The cat is on the table.": (
        "(S (BNP (DT The) (NN cat)) (VP (VBZ is) (PP (IN on) (BNP (DT the) (NN table)))) (. .))"
    ),
    "Send %s to {city}.": "(S (VP (VB Send) (BNP (NNP %s)) (PP (IN to) (BNP (NNP {city})))) (. .))",
}


def test_everyday_sentences():
    assert [format_tree(sentence) for sentence in BUILTIN.analyse(list(TREES))] == list(TREES.values())


def test_the_batch_and_the_process_make_no_difference():
    texts = [*TREES, "", "<b></b>", "<b>Save the file</b> now"]
    copy = pickle.loads(pickle.dumps(BUILTIN))
    assert BUILTIN.analyse(texts) == [copy.analyse([text])[0] for text in texts]


def test_capitals_and_curly_quotes_parse_the_same():
    plain, shouted = BUILTIN.analyse(["She said I didn't open it.", "SHE SAID I DIDN’T OPEN IT."])
    assert (plain.tags, plain.lemmas, plain.phrases) == (shouted.tags, shouted.lemmas, shouted.phrases)
    assert plain.lemmas == ("she", "say", "i", "do", "not", "open", "it", ".")


def test_each_sentence_of_a_text_has_its_own_tree():
    (sentence,) = BUILTIN.analyse(["She opened the window. Close the door."])
    assert format_tree(sentence) == f"(S {TREES['She opened the window.']} {TREES['Close the door.']})"


def test_an_overlong_sentence_keeps_its_tail():
    (sentence,) = BUILTIN.analyse(["go and " * 600 + "stop 42"])
    assert sentence.phrases[0][1:3] == (0, 1202)
    assert sentence.tags[-1] == "CD"


def test_a_pipeline_forgets_the_words_that_it_has_met(monkeypatch):
    monkeypatch.setattr(pipeline, "_MOST_NEW_STRINGS", 20)
    parser = pipeline.Pipeline(str(PIPELINE))
    ordinary = [ENGLISH.tokenize("Close the door.")]
    before = parser.annotate(ordinary)
    parser.annotate([ENGLISH.from_words([f"word{number}" for number in range(30)])])
    assert parser.annotate(ordinary) == before
    assert "word7" not in parser._spacy.vocab.strings


def test_no_parser_gives_tokens_only():
    chinese = language_for("zh")
    assert (default_parser(ENGLISH), default_parser(chinese)) == ("builtin", None)
    assert Analyser(chinese, None).analyse(["你好"]) == [chinese.tokenize("你好")]


def test_parsers_that_cannot_be_used(tmp_path):
    with pytest.raises(InputError, match="is for English"):
        Analyser(language_for("pt"), "builtin")
    with pytest.raises(InputError, match="no parser 'json'"):
        Analyser(ENGLISH, "json").analyse(["Hi."])
    (tmp_path / "config.cfg").write_text("damaged")
    with pytest.raises(InputError, match="cannot be loaded"):
        Analyser(ENGLISH, str(tmp_path)).analyse(["Hi."])


def test_the_shipped_chunker():
    (sentence,) = Analyser(ENGLISH, "chunker").analyse(["The old man has not put it on the table."])
    assert [(phrase.tag, sentence.excerpt(phrase.start, phrase.end)) for phrase in sentence.phrases] == [
        ("BNP", "The old man"),
        ("VP", "has not put"),
        ("PP", "on the table"),
        ("BNP", "the table"),
    ]


def test_a_chunker_learns_from_trees_and_passes_over_unknown_tags():
    tree = Annotated("", ["a", "dog", "ran"], [], ["DT", "NN", "VBD"], [1, 2, 2], ["det", "nsubj", "root"])
    assert train_chunker([tree]).split(["VBD", "DT", "NN", "UH"]) == [(0, 1), (1, 3), (3, 4)]


@pytest.fixture
def treebank(tmp_path):
    rows = [
        "1 o o DET _ _ 2 det _ _",
        "2 gato gato NOUN _ _ 3 nsubj _ _",
        "3 bebeu beber VERB _ Tense=Past 0 root _ _",
        "4 . . PUNCT _ _ 3 punct _ _",
    ]
    sentence = "\n".join(rows).replace(" ", "\t") + "\n\n"
    (tmp_path / "treebank").mkdir()
    (tmp_path / "treebank" / "pt_toy-ud-train.conllu.gz").write_bytes(gzip.compress(sentence.encode() * 40))
    return tmp_path / "treebank"


def test_a_trained_parser_is_used_by_its_path(treebank, tmp_path):
    assert train_parser(treebank, tmp_path / "parser", epochs=20) == (100, 100, 100, 2)
    (sentence,) = Analyser(language_for("pt"), str(tmp_path / "parser")).analyse(["o gato bebeu."])
    assert format_tree(sentence) == "(S (BNP (DT o) (NN gato)) (VP (VBD bebeu)) (. .))"
    assert sentence.lemmas[2] == "beber"


def test_training_never_overwrites_other_files_and_leaves_nothing_when_stopped(treebank, tmp_path):
    class Stop(Progress):
        def advance(self, steps=1):
            raise Cancelled

    with pytest.raises(InputError, match="already holds something else"):
        train_parser(treebank, treebank)
    with pytest.raises(Cancelled):
        train_parser(treebank, tmp_path / "parser", progress=Stop())
    assert list(tmp_path.iterdir()) == [treebank]
