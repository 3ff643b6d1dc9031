"""Runs every benchmark, or those named, one after another. It takes about two hours on two cores."""

import os
import subprocess
import sys

from .running import corpus_base, folder

BENCHMARKS: dict[str, tuple[str, ...]] = {
    "next_release": (),
    "releases": (),
    "project_speed": (),
    "glossary": (),
    "teaching_apps": (),
    "markdown_pairing": ("weblate-en-de",),
    "background": (),
    "language_model": (),
    "translation": (),
    "typed_steps": ("tatoeba-en-zh", "weblate-en-de"),
    "features": ("tatoeba-en-zh", "weblate-en-de", "weblate-en-ru"),
    "selection": (),
    "teaching": ("tatoeba-en-zh", "pydocs-en-zh"),
    "neighbours": ("tatoeba-en-zh", "weblate-en-de"),
    "disabling": ("tatoeba-en-zh", "weblate-en-de"),
    "audit": (),
    "coverage": (),
    "workbench": ("tatoeba-en-zh",),
    "tui": ("pydocs-en-zh",),
    "word_order": ("tatoeba-en-zh", "weblate-en-de"),
    "serving": ("weblate-en-de",),
    "languages": (),
    "european": (),
    "word_forms": (),
    "without_pairs": (),
    "catalogues": (),
    "memory": (),
    "checkers": (),
    "apps": (),
    "scale": (),
    "alignment": (),
    "aligner_cases": (),
    "structure": (),
    "parsing": (),
    "induction": (),
    "upgrade": (),
    "table": ("tatoeba-en-zh",),
    "negation": ("tatoeba-en-zh", "tatoeba-en-es", "weblate-en-de"),
}
"""Each with the corpora whose bases it takes as arguments."""


def main() -> None:
    environment = {"CALQUE_BENCHMARKS": str(folder()), **os.environ}
    for name in sys.argv[1:] or BENCHMARKS:
        print(f"## {name}\n", flush=True)
        bases = [corpus_base(corpus) for corpus in BENCHMARKS[name]]
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *bases], env=environment, check=True)


if __name__ == "__main__":
    main()
