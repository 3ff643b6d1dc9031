"""The shipped English parser and chunker: accuracy on UD English EWT, and speed on one core."""

import time
from collections.abc import Sequence

from benchmarks.common import DATA, read_tsv, table
from kb.analysis.lang import language_for
from kb.analysis.lang.en import PIPELINE
from kb.analysis.parse.analyser import BUILTIN, CHUNKER, Analyser
from kb.analysis.parse.chunker import load_chunker, treebank_chunks
from kb.analysis.parse.pipeline import load_pipeline
from kb.analysis.parse.training import score_parser
from kb.analysis.treebank.conllu import Annotated, read_treebank


def boundary_f1(sentences: Sequence[Annotated], tags: Sequence[Sequence[str]]) -> float:
    """F1 of the breaks between chunks, against those that the treebank's trees imply."""
    shared = total = 0
    for sentence, its_tags in zip(sentences, tags, strict=True):
        right = {start for _, start, _ in treebank_chunks(sentence) if start}
        found = {start for start, _ in load_chunker(PIPELINE).split(its_tags) if start}
        shared += len(right & found)
        total += len(right) + len(found)
    return 200 * shared / total


def main() -> None:
    english = language_for("en")
    started = time.process_time()
    pipeline = load_pipeline(str(PIPELINE))
    rows: list[tuple[str, float]] = [("Importing spaCy and loading, CPU seconds", time.process_time() - started)]
    for part in ("dev", "test"):
        sentences = read_treebank(DATA / "treebanks" / f"en_ewt-ud-{part}.conllu.gz", "en")
        scores = score_parser(pipeline, english, sentences)
        tagged = Analyser(english, CHUNKER).parse([english.from_words(each.words) for each in sentences])
        rows += [
            (f"Tags, EWT {part}", scores.tags),
            (f"UAS, EWT {part}", scores.uas),
            (f"LAS, EWT {part}", scores.las),
            (f"Chunk boundary F1, EWT {part}", boundary_f1(sentences, [each.tags for each in tagged])),
        ]
    texts = [source for source, _ in read_tsv(DATA / "tatoeba-en-zh" / "test.tsv")]
    for parser in (None, CHUNKER, BUILTIN):
        started = time.process_time()
        Analyser(english, parser).analyse(texts)
        speed = round(len(texts) / (time.process_time() - started))
        rows.append((f"Tatoeba sentences a CPU second, {parser or 'tokens only'}", speed))
    table(["Measure", "Result"], rows)


if __name__ == "__main__":
    main()
