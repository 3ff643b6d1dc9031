"""Rules on links, a template's examples, inconsistent words, and coverage."""

from kb import KnowledgeBase

LINKS = "SELECT id, links FROM sentence_pairs"
TABLE = "SELECT source_side, target_side, frequency FROM templates WHERE compiled AND kind = 'word' ORDER BY 1, 2"


def linked(base, word, unit):
    details = [base.example(pair.id) for pair in base.search_examples(word, limit=None)]
    return sum(
        (each.words[i].lower().removesuffix("s"), each.units[j]) == (word, unit)
        for each in details
        for i, j in each.links
    )


def test_a_forbidden_link_goes_everywhere_and_undo_brings_it_back(calque, starter, write):
    with KnowledgeBase(starter) as base:
        counts = "SELECT * FROM word_links"
        before = [base.sql(query).rows for query in (LINKS, TABLE, counts)]
        times = linked(base, "door", "门")
        assert base.forbid_link("Door", "门") == times > 3
        assert linked(base, "door", "门") == 0
        assert not base.sql(f"{counts} WHERE source = 'door' AND target = '门'").rows
        assert not base.templates("#door: -> 门", word="door")
        base.undo()
        assert [base.sql(query).rows for query in (LINKS, TABLE, counts)] == before
        assert base.link_rules() == base.history() == []


def test_rules_hold_for_later_imports_and_through_relearning(calque, starter, write):
    calque("links", "forbid", starter, "door", "门")
    calque("links", "require", starter, "the", "门")
    calque("import", starter, write("more.tsv", "Mary sees the door.\t玛丽看见门。\n"))
    with KnowledgeBase(starter) as base:
        for _ in range(2):
            both = [pair for pair in base.search_examples("门", limit=None) if "the " in pair.source.lower()]
            assert (linked(base, "door", "门"), linked(base, "the", "门")) == (0, len(both))
            base.relearn()
        base.release_link("the", "门")
        assert base.release_link("door", "门") == linked(base, "door", "门") > 3
    assert "not one word" in calque("links", "forbid", starter, "the door", "门", code=1).err
    assert "has no rule" in calque("links", "release", starter, "door", "门", code=1).err


def test_a_template_leads_to_all_its_examples(calque, starter):
    for test in ("kind = 'word'", "kind = 'structure' AND compiled"):
        query = f"SELECT id, frequency FROM templates WHERE {test} ORDER BY frequency DESC LIMIT 1 OFFSET 3"
        [row] = calque("sql", starter, query, "--json").json
        [shown] = calque("templates", "show", starter, row["id"], "--examples", 0, "--json").json
        assert len(shown["examples"]) == row["frequency"] > 24
    assert "--examples 0 shows all" in calque("templates", "show", starter, row["id"], "--examples", 5).err


def test_a_word_that_a_few_pairs_translate_otherwise_leads_the_conflicts(calque, starter, write):
    people = {"Tom": "汤姆", "Mary": "玛丽", "He": "他", "She": "她", "My mother": "我妈妈", "My father": "我爸爸"}
    verbs = {"likes": "喜欢", "wants": "想要", "sees": "看见", "has": "有", "needs": "需要"}
    frames = [
        (f"{en} {verb} {a} panda.", zh + done)
        for en, zh in people.items()
        for verb, done in verbs.items()
        for a in ("the", "a", "one")
    ]
    lines = [f"{source}\t{start}{'猫熊' if at % 17 == 3 else '熊猫'}。" for at, (source, start) in enumerate(frames)]
    calque("import", starter, write("pandas.tsv", "\n".join(lines)))
    [found] = calque("conflicts", starter, "#panda:", "--json").json
    assert found["strays"] >= 3
    assert not calque("sql", starter, "SELECT source FROM conflicts WHERE strays AND instr(source, ' ')", "--json").json
    assert "#panda: -> 猫熊" in [rival["template"]["notation"] for rival in found["rivals"]]
    assert found in calque("conflicts", starter, "--limit", 10, "--json").json
    assert found in calque("conflicts", starter, "猫熊", "--json").json
    assert "No conflict holds that" in calque("conflicts", starter, "100%").err


def test_coverage_counts_words_and_puts_what_recurs_first(calque, german, write):
    text = write("text.txt", "gata negra\nun toro\n\nla vaca come\nla vaca\nla vaca negra 12\n")
    [found] = calque("coverage", german, text, "--json").json
    assert [found[name] for name in ("words", "known_words", "sentences", "known_sentences")] == [12, 3, 5, 1]
    assert list(found["unknown"].items())[:2] == [("la", 3), ("vaca", 3)]
    assert found["lessons"][0] == {"source": "la vaca", "line": 5, "teaches": ["la", "vaca", "la vaca"]}
    assert "25.0% known" in calque("coverage", german, text).out


def test_a_review_can_go_in_the_order_of_coverage(german, write):
    sources = ["un toro", "la vaca come", "la vaca", "la vaca negra"]
    file = write("de.po", "".join(f'msgid "{source}"\nmsgstr ""\n\n' for source in sources))
    with KnowledgeBase(german) as base:
        lessons = [each.source for each in base.coverage(file).lessons]
        assert [each.units[0].source for each in base.review(file).listed(sort="teaching")] == lessons != sources
