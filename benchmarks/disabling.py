"""How often disabling a template from a trace changes the translation, and what it does to other sentences.

    python -m benchmarks.disabling [BASE...] [--part dev|test] [--show]

From each of 40 held-out sentences one template with slots and words of its own is drawn, disabled alone, and enabled
again by undo. The bases hold `tatoeba-en-zh` or `weblate-en-de`, and are learned first if they are not given.
"""

import argparse
import random
import tempfile
from pathlib import Path

from kb import StoredTemplate
from kb.templates.template import LEMMA, WORD, Slot

from .common import DATA, read_tsv, table
from .neighbours import CORPORA, translations
from .teaching import learned, scratch

TRIALS, BYSTANDERS = 40, 20


def has_slots_and_words(stored: StoredTemplate) -> bool:
    template = stored.template
    words = [value for piece in template.pieces for kind, value in piece.conditions if kind in (WORD, LEMMA)]
    has_slots = any(isinstance(item, Slot) for item in template.targets[0].output)
    return has_slots and any(character.isalpha() for word in words for character in word)


def measure(path: Path, part: str, show: bool = False) -> tuple[object, ...]:
    draw, trials, changed, told, moved = random.Random(1), 0, 0, 0, 0
    with scratch(path) as base:
        corpus = CORPORA[base.languages()[1]]
        sources = [source for source, _ in read_tsv(DATA / corpus / f"{part}.tsv")]
        draw.shuffle(sources)
        others = translations(base, sources[:BYSTANDERS])
        for source in sources[BYSTANDERS:]:
            before = base.translate(source)
            used = [step.template for step in before.steps if step.template and has_slots_and_words(step.template)]
            if not used:
                continue
            stored = base.disable_template(draw.choice(used).id)
            after, steps = base.translate(source).translation, base.still_written(stored, source)
            moved += sum(others[text] != now for text, now in translations(base, list(others)).items())
            base.undo()
            trials, changed = trials + 1, changed + (after != before.translation)
            told += after == before.translation and bool(steps)
            if show:
                print("changed" if after != before.translation else "SAME", stored.notation, source, sep="  ")
                print("   ", before, "→", after, *(step.template and step.template.notation for step in steps))
            if trials == TRIALS:
                break
    return corpus, f"{changed} of {trials}", f"{told} of {trials - changed}", 100 * moved / trials / BYSTANDERS


def main(*paths: Path, part: str = "test", show: bool = False) -> None:
    with tempfile.TemporaryDirectory() as folder:
        bases = paths or [learned(DATA / name / "train.tsv", Path(folder, f"{name}.db")) for name in CORPORA.values()]
        rows = [measure(path, part, show) for path in bases]
    table((f"Disabling, {part}", "changed", "of the rest, told what gives it", "% of other sentences changed"), rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("bases", nargs="*", type=Path)
    parser.add_argument("--part", choices=("dev", "test"), default="test")
    parser.add_argument("--show", action="store_true")
    arguments = parser.parse_args()
    main(*arguments.bases, part=arguments.part, show=arguments.show)
