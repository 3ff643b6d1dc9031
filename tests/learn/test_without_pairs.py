"""Chen's method: a dictionary and text in each language, with no pairs."""

import pytest

from kb import KnowledgeBase

ENGLISH = """\
The noise makes him duck.
A loud bang makes her duck.
A low branch makes me duck.
The flying plane is loud.
He saw a flying plane.
She feeds a duck.
We eat rice at home.
They read books at school.
The weather is fine today.
"""
CHINESE = """\
响声使他迅速低头。
树枝使我迅速低头。
大风使她迅速低头。
飞行的飞机很吵。
飞行的飞机很高。
鸭子在河里游泳。
我们喂鸭子。
工厂制造汽车。
这个平面很光滑。
今天天气很好。
"""
DICTIONARY = """\
fly\t逃出
fly\t飞行
plane\t平面
plane\t飞机
make\t制造
make\t使
her\t她
duck\t鸭子
duck\t迅速低头
duck\t水陆两用车
"""
PATTERNS = "I Ipr Ip La Vn Vt Vnt Vng Vni Tf Tw Tg Tsg Dnpr Dnf Dprf Dnw Dprw Dprt Tnpr Cna Cnn/a Vnn"


@pytest.fixture
def texts(write):
    return "--source-text", write("en.txt", ENGLISH), "--target-text", write("zh.txt", CHINESE)


@pytest.fixture
def base(calque, texts, tmp_path):
    calque("import", tmp_path / "text.db", *texts)
    return tmp_path / "text.db"


def steps(derivation):
    yield derivation
    for child in derivation["children"]:
        yield from steps(child)


@pytest.mark.parametrize("strategy", ["ranked", "priority"])
def test_associations_choose_the_senses_of_the_papers_sentence(calque, texts, write, tmp_path, strategy):
    path, dictionary = tmp_path / "duck.db", write("words.tsv", DICTIONARY)
    calque("import", path, "--dictionary", dictionary)
    assert "鸭子" in calque("translate", path, "flying plane makes her duck", "--strategy", strategy).out
    calque("import", path, *texts)
    assert calque("translate", path, "flying plane makes her duck", "--strategy", strategy).out.endswith(
        "飞机使她迅速低头\n"
    )
    trace = calque("explain", path, "flying plane makes her duck", "--strategy", strategy).out
    assert "duck goes with makes" in trace and "迅速低头 with 使" in trace


def test_the_starter_set_has_all_of_chens_patterns(base):
    with KnowledgeBase(base) as opened:
        features = [dict(each.template.features) for each in opened.templates(origin="starter")]
    assert {each["pattern"][0] for each in features if each} == set(PATTERNS.split())


@pytest.mark.parametrize("parser", ["builtin", "chunker"])
@pytest.mark.parametrize(
    ("sentence", "pattern", "order"),
    [
        ("He put the book on the table.", "Tnpr", ["他", "把", "书", "放", "桌"]),
        ("They painted the door green.", "Cna", ["他们", "把", "门", "绿"]),
        ("We regard him as a friend.", "Cnn/a", ["我们", "他", "为", "朋友"]),
        ("She gave me a book.", "Vnn", ["她", "把", "书", "给", "我"]),
    ],
)
def test_each_pattern_that_reorders(calque, base, parser, sentence, pattern, order):
    [trace] = calque("explain", base, sentence, "--parser", parser, "--json").json
    places = [trace["translation"].index(word) for word in order]
    assert places == sorted(places)
    notations = [step["template"]["notation"] for step in steps(trace["derivations"][0]) if step["template"]]
    assert any(f"pattern={pattern}," in notation for notation in notations)


def test_a_starter_template_can_be_disabled_and_stays_so(calque, base, write):
    [listed] = calque("templates", "list", base, "pattern=Vnn", "--json").json
    calque("templates", "disable", base, listed["id"])
    calque("import", base, "--target-text", write("more.txt", "我喜欢书。\n"))
    assert "把" not in calque("translate", base, "She gave me a book.").out


def test_the_language_model_orders_the_words_of_a_chunk(calque, write, tmp_path):
    path = tmp_path / "order.db"
    words = write("words.tsv", "vinho\twine\ntinto\tred\nbebo\tI drink\n")
    calque("import", path, "--source", "pt", "--target", "en", "--dictionary", words)
    assert calque("translate", path, "Bebo vinho tinto").out == "I drink wine red\n"
    lines = [f"{who} {verb} red wine" for who in ("I", "We", "They", "You") for verb in ("drink", "like", "buy")]
    calque("import", path, "--target-text", write("en.txt", "\n".join(lines)))
    assert calque("translate", path, "Bebo vinho tinto").out == "I drink red wine\n"


def test_text_is_counted_once_and_survives_relearning(calque, starter, write):
    def counts():
        return calque("sql", starter, "SELECT sum(count) AS total FROM ngrams", "--json").json[0]["total"]

    before, text = counts(), write("zh.txt", "鸭子在河里。\n")
    calque("import", starter, "--target-text", text)
    calque("import", starter, "--target-text", text)
    calque("relearn", starter)
    assert counts() == before + len("鸭子在河里。") + 1


def test_traditional_script_gets_traditional_starter_templates(calque, write, tmp_path):
    calque("import", tmp_path / "tw.db", "--target", "zh-TW", "--target-text", write("tw.txt", "你好嗎？\n"))
    assert calque("translate", tmp_path / "tw.db", "Do you like tea?").out.endswith("茶嗎？\n")


def test_a_file_without_text_is_refused(calque, write, tmp_path):
    result = calque("import", tmp_path / "new.db", "--target-text", write("blank.txt", "\n\n"), code=1)
    assert "blank.txt" in result.err
    assert not (tmp_path / "new.db").exists()
