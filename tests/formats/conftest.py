from pathlib import Path

import pytest

from kb import KnowledgeBase, Progress


class Notices(Progress, list):
    def notice(self, message):
        self.append(message)


@pytest.fixture
def cases():
    """Small model-written files, a folder for each kind of fault."""
    return Path(__file__).parent / "cases"


@pytest.fixture
def notices():
    return Notices()


@pytest.fixture
def base(tmp_path, notices):
    """A new base without a parser, which these tests have no need to load."""
    with KnowledgeBase(tmp_path / "k.db", parser="none", progress=notices) as base:
        yield base


@pytest.fixture
def filled(base, tmp_path):
    """Fill a document, and give the translation of each of its units."""

    def fill(path, **settings):
        output = tmp_path / f"filled{path.suffix}"
        base.translate_document(path, output, **settings)
        return [unit.target for unit in base.open_document(output).units]

    return fill


@pytest.fixture
def catalogue(tmp_path):
    """Write a PO file. An entry is its text, or a source and a translation."""

    def write(name, language, *entries, header=""):
        texts = [each if isinstance(each, str) else 'msgid "{}"\nmsgstr "{}"\n'.format(*each) for each in entries]
        head = f'msgid ""\nmsgstr "Language: {language}\\nContent-Type: text/plain; charset=UTF-8\\n{header}"\n'
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes("\n".join([head, *texts]).encode())
        return tmp_path / name

    return write
