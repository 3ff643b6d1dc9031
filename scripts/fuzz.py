"""Fuzz one of Calque's readers with atheris, which is installed separately.

    python scripts/fuzz.py READER [libFuzzer's options]

The readers, their properties and their first inputs are in tests/test_fuzzing.py. An input that breaks a property, or
takes over two seconds, stops the run and is saved in the current folder. Once the fault is fixed, add it to the inputs.
"""

import argparse
import random
import re
import runpy
import sys
import tempfile
from pathlib import Path

import atheris

PROPERTIES = Path(__file__).resolve().parents[1] / "tests" / "test_fuzzing.py"
OPTIONS = ["-max_total_time=180", "-timeout=2", "-max_len=1000"]


def main() -> None:
    parser = argparse.ArgumentParser(description="Fuzz one of Calque's readers. Other options go to libFuzzer.")
    with atheris.instrument_imports(include=["kb", "lark"]):
        readers = runpy.run_path(str(PROPERTIES))["READERS"]
        parser.add_argument("reader", choices=readers)
        arguments, options = parser.parse_known_args()
        check, inputs = readers[arguments.reader]
        check(inputs[0])  # loads what is loaded on first use
    corpus = tempfile.mkdtemp(prefix="calque-fuzz-")
    for number, text in enumerate(inputs):
        Path(corpus, str(number)).write_bytes(text.encode())
    pieces = [piece.encode() for text in inputs for piece in re.findall(r"\w+|\W", text)]

    def mutate(data: bytes, most_bytes: int, seed: int) -> bytes:
        """Half the time, splice in whole words and signs: coverage gives no lead inside a regular expression."""
        chance = random.Random(seed)
        if chance.random() < 0.5:
            return atheris.Mutate(data, most_bytes)
        at, first = chance.randint(0, len(data)), chance.randrange(len(pieces))
        spliced = b"".join(pieces[first : first + chance.randint(1, 6)])
        return (data[:at] + spliced + data[at + chance.randint(0, 3) :])[:most_bytes]

    atheris.Setup(
        [sys.argv[0], *OPTIONS, *options, corpus],
        lambda data: check(data.decode(errors="ignore")),
        custom_mutator=mutate,
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main()
