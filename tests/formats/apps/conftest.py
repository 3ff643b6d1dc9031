import shutil
from pathlib import Path

import pytest

from kb import KnowledgeBase, ReadOptions

RUSSIAN = {
    "Open": "Открыть",
    "Close": "Закрыть",
    "Save": "Сохранить",
    "Delete": "Удалить",
    "file": "файл",
    "files": "файлы",
    "Open files": "Открыть файлы",
    "Delete file": "Удалить файл",
    "Save %s": "Сохранить %s",
    "She left": "Она ушла",
    "They left": "Они ушли",
}


@pytest.fixture(scope="session")
def russian_file(tmp_path_factory, private_folders):
    folder = tmp_path_factory.mktemp("russian")
    (folder / "pairs.tsv").write_text("".join(f"{a}\t{b}\n" for a, b in RUSSIAN.items()), encoding="utf-8")
    with KnowledgeBase(folder / "ru.db", parser="none") as base:
        base.import_files(folder / "pairs.tsv", options=ReadOptions("en", "ru"))
    return folder / "ru.db"


@pytest.fixture
def russian(russian_file, tmp_path):
    """A test's own copy of a base that knows a few words of Russian, model-written."""
    return Path(shutil.copy(russian_file, tmp_path / "ru.db"))


@pytest.fixture
def project(tmp_path):
    """Write files in a project's folder, and return that."""

    def files(texts):
        for name, text in texts.items():
            (tmp_path / "app" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "app" / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / "app"

    return files
