import pytest
import sacrebleu

from kb.analysis.lang import language_for
from kb.errors import InputError
from kb.learn.metrics import score, word_sense_score

ENGLISH = language_for("en")


def test_a_perfect_translation():
    scores = score(["The cat sat on the mat."], ["The cat sat on the mat."], ENGLISH)
    assert (scores.bleu, scores.chrf, scores.dwo, scores.key_strokes) == (100, 100, 0, 0)
    assert scores.sentences == 1


@pytest.mark.parametrize(
    ("code", "tokeniser", "translation", "reference"),
    [
        ("pt", "13a", "O gato dorme na cama hoje.", "O gato dorme na sala hoje."),
        ("zh", "zh", "我想预订一个房间。", "我想预订两个房间。"),
        ("zh-TW", "zh", "我想預訂一個房間。", "我想預訂兩個房間。"),
        ("ja", "char", "私は猫が好きです。", "私は犬が好きです。"),
    ],
)
def test_bleu_and_chrf_are_sacrebleus(code, tokeniser, translation, reference):
    scores = score([translation], [reference], language_for(code))
    assert scores.bleu == sacrebleu.corpus_bleu([translation], [[reference]], tokenize=tokeniser).score > 0
    assert scores.chrf == sacrebleu.corpus_chrf([translation], [[reference]]).score
    assert f"tok:{tokeniser}|" in scores.signature


@pytest.mark.parametrize(
    ("translation", "reference", "dwo", "key_strokes"),
    [
        ("Yesterday we left home.", "We left home yesterday!", 6 / 4, 1),
        ("four three two one", "one two three four", 8 / 4, 3),
        ("well then we left", "we soon left", 0, 0),
        ("dog the", "the dog the", 0, 0),
        ("from 2 to 1", "from 1 to 2", 4 / 4, 2),
        ("", "we left", 0, 0),
    ],
)
def test_word_order(translation, reference, dwo, key_strokes):
    scores = score([translation], [reference], ENGLISH)
    assert (scores.dwo, scores.key_strokes) == (dwo, key_strokes)


def test_chinese_is_moved_by_words():
    assert score(["我们学习在图书馆"], ["我们在图书馆学习"], language_for("zh")).key_strokes == 1


def test_word_order_is_a_mean_over_sentences_that_share_words():
    scores = score(["left we", "we left", "nothing"], ["we left"] * 3, ENGLISH)
    assert (scores.dwo, scores.key_strokes, scores.sentences) == (0.5, 0.5, 3)


def test_scoring_needs_a_reference_for_each_translation():
    with pytest.raises(InputError, match="2 translations for 1 references"):
        score(["a", "b"], ["a"], ENGLISH)
    with pytest.raises(InputError, match="nothing to score"):
        score([], [], ENGLISH)


@pytest.mark.parametrize("line", ["A B C - A", "A\tB\tC\t-\tA", "a, b,c,-,a\r\n", "A cat, I think.\tA B\tC - A"])
def test_grades_in_every_layout(line):
    assert word_sense_score([line], "grades.tsv") == 2.5 / 4


def test_word_sense_is_a_mean_over_graded_sentences():
    assert word_sense_score(["A A A", "", "- -", "C"], "grades.tsv") == 0.5


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["A", "", "A D"], "grades.tsv, line 3: 'D' is not a grade"),
        (["We left. A B"], "line 1: 'We' is not a grade"),
        (["A", "We left.\t"], "line 2: this line has no grades"),
        (["-"], "grades.tsv: no word is graded"),
    ],
)
def test_faulty_grades_are_located(lines, message):
    with pytest.raises(InputError, match=message):
        word_sense_score(lines, "grades.tsv")
