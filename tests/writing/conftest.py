from pathlib import Path

import pytest

from kb import KnowledgeBase

CASES = Path(__file__).parent / "cases"


@pytest.fixture(scope="session")
def case(tmp_path_factory):
    """A base that has learned one of the small model-written corpora in cases/. Tests only read it."""
    folder, bases = tmp_path_factory.mktemp("cases"), {}

    def base(name):
        if name not in bases:
            bases[name] = KnowledgeBase(folder / f"{name}.db")
            bases[name].import_files(CASES / f"{name}.tsv")
        return bases[name]

    yield base
    for each in bases.values():
        each.close()


@pytest.fixture
def taught(tmp_path, write):
    """A base of the test's own, from a heading such as "en sv" and rows such as "file|fil"."""
    with KnowledgeBase(tmp_path / "own.db") as base:

        def learn(languages, *rows):
            lines = [languages.replace(" ", "|"), *rows, ""]
            base.import_files(write(f"{len(list(tmp_path.iterdir()))}.tsv", "\n".join(lines).replace("|", "\t")))
            return base

        yield learn
