"""How pure the induced classes are, and what inducing them costs."""

import inspect
import resource
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import product

from benchmarks.common import DATA, read_tsv, table, yardstick
from kb.analysis.lang import language_for
from kb.files import read_lines
from kb.learn.induction.inducer import induce

SENTENCES = 25_000


def purity(classes: Iterable[Sequence[str]], slots: Mapping[str, set[str]]) -> tuple[float, int, int]:
    """The percentage of values that have their class's commonest slot, the values, and their classes.

    A class with one value is pure by default, so it counts towards nothing. A value may have several slots.
    """
    judged = [values for members in classes if len(values := [m for m in members if m in slots]) > 1]
    agreeing = sum(max(Counter(slot for value in values for slot in slots[value]).values()) for values in judged)
    covered = sum(map(len, judged))
    return 100 * agreeing / max(covered, 1), covered, len(judged)


def quality() -> None:
    slots = defaultdict(set)
    for value, slot in read_tsv(DATA / "travel-zh" / "slot-values.tsv"):
        slots[value].add(slot)
    language = language_for("zh")
    sentences = [language.tokenize(line) for line in read_lines(DATA / "travel-zh" / "utterances.txt")]
    defaults = inspect.signature(induce).parameters
    rows = []
    for cohesion, extended in product((False, True), repeat=2):
        induced = induce(sentences, language, extended_context=extended, cohesion=cohesion)
        is_default = (extended, cohesion) == (
            defaults["extended_context"].default,
            defaults["cohesion"].default,
        )
        context = "extended" if extended else "local"
        joining = ("cohesion degree" if cohesion else "mutual information") + " (default)" * is_default
        rows.append((context, joining, *purity((found.members for found in induced.classes), slots)))
    table(("Context", "Joined by", "Purity, %", f"Values covered, of {len(slots)}", "In classes"), rows)


def cost() -> None:
    pairs = [pair for part in ("train", "extra") for pair in read_tsv(DATA / "tatoeba-en-zh" / f"{part}.tsv")]
    rows = []
    for column, code in enumerate(("en", "zh")):
        texts = list(dict.fromkeys(pair[column] for pair in pairs))[:SENTENCES]
        started = time.process_time()
        language = language_for(code)
        induce([language.tokenize(text) for text in texts], language)
        seconds = time.process_time() - started
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
        rows.append((code, len(texts), seconds, peak))
    header = ("Language", "Sentences", "CPU seconds, with tokenising", "In E", "Peak so far, MB")
    table(header, ((code, count, seconds, seconds / yardstick(), peak) for code, count, seconds, peak in rows))


def main() -> None:
    quality()
    cost()


if __name__ == "__main__":
    main()
