"""Pairs of other products fill gaps, and give way to the user's own wording."""


def test_background_pairs_give_new_words_and_never_their_own_wording(calque, starter, write):
    own = calque("translate", starter, "He opened the door slowly.").lines[0]
    assert "门" in own
    pairs = "He opened the door slowly.\t他慢慢地打开了舱口。\n" + "".join(
        f"{who} opened the {thing}.\t{subject}打开了{word}。\n"
        for who, subject in (("We", "我们"), ("They", "他们"), ("You", "你"))
        for thing, word in (("door", "舱口"), ("frobnicator", "调节仪"))
    )
    calque("import", starter, write("other.tsv", pairs), "--background")
    drafts = calque("translate", starter, "He opened the door slowly.", "She opened the frobnicator.").lines
    assert "门" in drafts[0]
    assert "调节仪" in drafts[1]
    assert "background" in calque("explain", starter, "She opened the frobnicator.").out
