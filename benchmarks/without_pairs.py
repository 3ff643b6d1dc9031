"""Tatoeba from the English of the first half of `train` and the Chinese of the second. No base here is tuned."""

from kb import KnowledgeBase

from .common import DATA, read_tsv, table, write_lines, write_tsv
from .running import folder, learn, scores

FEW = 500


def main() -> None:
    pairs, test = read_tsv(DATA / "tatoeba-en-zh" / "train.tsv"), DATA / "tatoeba-en-zh" / "test.tsv"
    half = len(pairs) // 2
    english = write_lines(folder() / "english.txt", [source for source, _ in pairs[:half]])
    chinese = write_lines(folder() / "chinese.txt", [target for _, target in pairs[half:]])
    texts, few = ("--source-text", english, "--target-text", chinese), write_tsv(folder() / "few.tsv", pairs[:FEW])
    base, _ = learn("text", *texts)
    rows = [
        ("Text alone", scores(base, test)),
        ("The same, with the chunker", scores(base, test, "--parser", "chunker")),
    ]
    with KnowledgeBase(base) as opened:
        for starter in opened.templates(origin="starter"):
            opened.disable_template(starter.id)
    rows.append(("The same, parsed, with the starter templates disabled", scores(base, test)))
    rows.append((f"{FEW} pairs alone", scores(learn("few", few)[0], test)))
    rows.append((f"Text and {FEW} pairs", scores(learn("both", few, *texts)[0], test)))
    table(("Learned from", "BLEU / chrF"), rows)


if __name__ == "__main__":
    main()
