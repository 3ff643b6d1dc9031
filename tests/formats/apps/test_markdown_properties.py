"""What must hold for any page."""

import random

import pytest

from kb import InputError, ReadOptions
from kb.formats.apps.markdown import Markdown
from kb.formats.apps.markdown_inline import markup, mask, repaired
from kb.formats.apps.resource import PLAIN, EntryChange

BLOCKS = [
    "# X",
    "X\n---",
    "X\nwrapped",
    "- X\n- X\n  - X",
    "1. X\n\n   X\n2. X",
    "> X\n>\n> X",
    "> [!TIP] X\n> X",
    '!!! note "X"\n    X\n\n    X',
    '=== "X"\n\n    X',
    ":::tip[X]\nX\n:::",
    "| X | X |\n|---|---|\n| X | 1 |",
    "<div>\n  X\n</div>",
    "X\n{: .a }",
    "X\n: X",
    "```\ncode\n```",
    "$$\nx\n$$",
    "{{< note >}}\nX\n{{< /note >}}",
]


def page(text, known=(), is_source=False):
    return Markdown(text, "a.md", "en", is_source=is_source, options=ReadOptions(known_pairs=tuple(known)))


def changes(source, translate, entries):
    texts = {entry: translate(entry.texts[PLAIN]) for entry in entries}
    return {e: EntryChange({PLAIN: text}, None) for e, text in texts.items() if source.can_hold(text, e, PLAIN)}


def check_pages(text):
    """A source, a translated page and a text to write, parted by `§`."""
    source_text, target_text, translation = [*text.split("§"), "", ""][:3]
    translation = translation.strip() or "Да"
    try:
        source, target = page(source_text, is_source=True), page(target_text)
    except InputError:
        return
    for entry in source.entries:
        masked = mask(entry.texts[PLAIN])
        assert masked.restore(masked.text) == entry.texts[PLAIN]
        assert markup(repaired(entry.texts[PLAIN], entry.texts[PLAIN])) == markup(entry.texts[PLAIN])
    assert source.page.language or source.create({}, "ru") == source_text

    created = Markdown(
        source.create(changes(source, lambda _: translation, source.entries), "ru"), "a.md", "ru", is_source=False
    )
    if created.page.is_mdx == source.page.is_mdx:
        assert [block.kind for block in created.page.blocks] == [block.kind for block in source.page.blocks]

    target.pair_with(source)
    lacking = [entry for entry in source.entries if not target.find(entry)]
    rest = target.update(source, changes(source, lambda _: translation, lacking))
    for block in target.page.blocks:
        _, found, rest = rest.partition(target.text[block.start : block.end] or rest[:1] or "\0")
        assert found or block.start == block.end


@pytest.mark.parametrize("source", BLOCKS)
def test_writing_keeps_the_structure_and_the_translators_blocks(source):
    for target in BLOCKS:
        check_pages(f"{source}§{target}§- Да | нет")


@pytest.mark.parametrize("seed", range(60))
def test_a_page_follows_its_source_through_any_edits(seed):
    """Blocks are added, changed, moved and removed. The known pairs then tell exactly what happened."""
    chance = random.Random(seed)

    def sentence():
        return " ".join("".join(chance.choices("abcdefghiklmnoprstuvw", k=6)) for _ in range(4))

    def filled():
        first, *pieces = chance.choice(BLOCKS).split("X")
        return first + "".join(sentence() + piece for piece in pieces)

    def joined(blocks):
        return ("\n\n***\n\n".join(blocks) + "\n").replace("\n", "\r\n" if seed % 3 else "\n")

    blocks = [filled() for _ in range(8)]
    old = page(joined(blocks), is_source=True)
    translated = old.create(changes(old, str.upper, old.entries), "ru")
    known = {entry.texts[PLAIN]: entry.texts[PLAIN].upper() for entry in old.entries}
    assert [entry.texts[PLAIN] for entry in page(translated).entries] == list(known.values())

    edit = ("add", "change", "move", "remove")[seed % 4]
    if edit == "add":
        blocks.insert(chance.randrange(9), filled())
    elif edit != "change":
        taken = blocks.pop(chance.randrange(8))
        blocks[(at := chance.randrange(8)) : at] = [taken] * (edit == "move")
    changed = chance.choice(list(known))[:20] if edit == "change" else "\0"
    new = page(joined(blocks).replace(changed, f"{changed} now"), is_source=True)
    target = page(translated, known.items())
    target.pair_with(new)

    for entry in new.entries:
        own, text = target.find(entry), entry.texts[PLAIN]
        assert (own and own.texts[PLAIN]) == known.get(text.replace(" now", "", text not in known))
        assert (entry in target.previous_sources) == (changed in text)
    assert not target.doubtful and (edit == "remove" or not target.unpaired)
    written = target.update(new, changes(new, str.upper, [each for each in new.entries if not target.find(each)]))
    if edit == "add" and any(not target.find(each) for each in new.entries):
        assert written == new.create(changes(new, str.upper, new.entries), "ru")
    else:
        assert written == translated


def paired(sources, targets):
    source, target = page("\n\n".join(sources), is_source=True), page("\n\n".join(targets))
    target.pair_with(source)
    return {e.texts[PLAIN]: own.texts[PLAIN] for e in source.entries if (own := target.find(e)) and own.texts}


def test_a_quotation_in_the_source_s_language_is_no_translation_of_a_block_with_its_words():
    quoted = "Our backups saved the company after the server burned down."
    lacking = "Does your company keep backups of every server? Check it now."
    sources = ["# Backups", f"> {quoted}", lacking, "## End"]
    targets = ["# Sicherungen", "> Unsere Sicherungen retteten die Firma nach dem Brand.", quoted, "## Ende"]
    assert lacking not in paired(sources, targets)


def test_a_page_s_own_pairs_teach_the_words_that_tell_alike_blocks_apart():
    words = {"dog": "Hund", "cat": "Kater", "bird": "Vogel", "horse": "Gaul", "hen": "Hahn", "hare": "Hasen"}
    pairs = [
        (f"See the {word} in room {10 * at + n}.", f"Sieh den {own} in Raum {10 * at + n}.")
        for n in range(3)
        for at, (word, own) in enumerate(words.items())
    ]
    pairs += [(f"A {word}!", f"Ein {own}!") for word, own in words.items()]
    kept = pairs[:-3] + pairs[-2:]
    found = paired([source for source, _ in pairs], [target for _, target in kept])
    assert found.items() <= dict(kept).items() and {"A dog!", "A cat!", "A hare!"} <= found.keys()
