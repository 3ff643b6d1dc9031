"""All the English-Chinese pairs in one base, beside every tenth of them."""

from kb import KnowledgeBase

from .common import DATA, read_tsv, table, write_lines, write_tsv, yardstick
from .running import calque, folder, index_megabytes, learn, translating_times

FILES = ("tatoeba-en-zh/train", "tatoeba-en-zh/extra", "pydocs-en-zh/train", "libreoffice-en-zh/train")
ADDED = 100


def main() -> None:
    pairs = [pair for name in FILES for pair in read_tsv(DATA / f"{name}.tsv")]
    tests = [read_tsv(DATA / corpus / "test.tsv") for corpus in ("tatoeba-en-zh", "pydocs-en-zh")]
    sources = [source for source, _ in (*tests[0][:600], *tests[1][:200])]
    sentences = write_lines(folder() / "sentences.txt", sources)
    more = write_tsv(folder() / "more.tsv", [*tests[0][-ADDED // 2 :], *tests[1][-ADDED // 2 :]])
    columns = []
    for name, part in (("tenth", pairs[::10]), ("whole", pairs)):
        base, learning = learn(name, write_tsv(folder() / f"{name}.tsv", part))
        index = index_megabytes()
        start, rest = translating_times(base, sentences)
        yard = yardstick()
        with KnowledgeBase(base) as learned:
            info = learned.info()
        assert info.tuned
        columns.append(
            {
                "Pairs": len(part),
                "Templates": sum(info.templates.values()),
                "Learning and tuning, E": learning.seconds / yard,
                "Its peak memory, MB": round(learning.megabytes),
                "Base, MB": round(base.stat().st_size / 1e6),
                "Cache, MB": index,
                "Start-up and one sentence, E": start / yard,
                "A thousand sentences, E": 1000 * rest / len(sources) / yard,
                "Their peak memory, MB": round(calque("translate", base, "-i", sentences).megabytes),
                f"Adding {ADDED} pairs, E": calque("import", base, more).seconds / yard,
            }
        )
    tenth, whole = columns
    rows = [(name, tenth[name], whole[name], whole[name] / tenth[name]) for name in tenth]
    table((f"E = {yardstick():.1f} s", "A tenth", "All", "Ratio"), rows)


if __name__ == "__main__":
    main()
