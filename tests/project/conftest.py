"""Tiny projects in git. Their translations are model-written."""

import json
import subprocess
from pathlib import Path

import pytest

NOUNS = {"note": "Notiz", "folder": "Ordner", "file": "Datei", "tag": "Schlagwort", "list": "Liste"}
VERBS = {"Delete": "löschen", "Open": "öffnen", "Rename": "umbenennen", "Share": "teilen"}
ENGLISH = {f"{noun}.{verb.lower()}": f"{verb} {noun}" for noun in NOUNS for verb in VERBS}
GERMAN = {f"{noun}.{verb.lower()}": f"{NOUNS[noun]} {VERBS[verb]}" for noun in NOUNS for verb in VERBS}
UNTRANSLATED = ("list.share", "tag.open")


class Repository:
    """The working folder, with `locales/<language>.json`."""

    english, german = ENGLISH, GERMAN

    def __init__(self, root, calque):
        self.root, self.calque = root, calque

    def git(self, *arguments):
        identity = "-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"
        done = subprocess.run(["git", *identity, *arguments], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def commit(self):
        self.git("add", "-A")
        self.git("commit", "-q", "--allow-empty", "-m", "Work")

    def write(self, name, text):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")

    def text(self, name):
        return Path(name).read_text(encoding="utf-8")

    def replace(self, name, old, new):
        assert old in self.text(name)
        self.write(name, self.text(name).replace(old, new, 1))

    def read(self, language):
        return json.loads(self.text(f"locales/{language}.json"))

    def edit(self, language, changes):
        """None removes a key."""
        strings = (self.read(language) if Path(f"locales/{language}.json").exists() else {}) | changes
        kept = {key: text for key, text in strings.items() if text is not None}
        self.write(f"locales/{language}.json", json.dumps(kept, ensure_ascii=False, indent=2) + "\n")

    def set(self, line):
        self.write("calque.toml", f"{line}\n{self.text('calque.toml')}")

    def states(self, *languages):
        return {(each["key"], each["state"]) for each in self.calque("status", *languages, "--json").json}

    def pairs(self, language="de"):
        rows = self.calque("sql", language, "SELECT source, target FROM examples", "--json").json
        return {(row["source"], row["target"]) for row in rows}

    def files(self):
        found = (path for path in Path().rglob("*") if path.is_file() and ".git" not in path.parts)
        return {str(path): path.read_bytes() for path in found if ".db" not in path.name}


@pytest.fixture
def repository(tmp_path, monkeypatch, calque):
    (tmp_path / "app").mkdir()
    monkeypatch.chdir(tmp_path / "app")
    found = Repository(tmp_path / "app", calque)
    found.git("init", "-q", "-b", "main")
    return found


@pytest.fixture
def project(repository, calque):
    """Synced once and committed, with drafts for the `UNTRANSLATED` keys."""
    repository.edit("en", ENGLISH)
    repository.edit("de", GERMAN | dict.fromkeys(UNTRANSLATED))
    calque("init", "--no-background")
    calque("sync")
    repository.commit()
    return repository


@pytest.fixture
def clone(repository, tmp_path, monkeypatch):
    """Commit, and go on in a fresh clone."""

    def cloned():
        repository.commit()
        copy = tmp_path / f"clone-{len(list(tmp_path.iterdir()))}"
        repository.git("clone", "-q", ".", str(copy))
        monkeypatch.chdir(copy)

    return cloned
