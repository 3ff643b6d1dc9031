"""Random histories of a tiny project: releases, reviews, merges, fresh clones and kills."""

import contextlib
import json
import random
import subprocess
from pathlib import Path

import pytest

from kb import Project
from kb.formats import guarded_file, shared_lines

WORDS = ["note", "folder", "file", "tag", "list", "page", "card", "link"]


class Killed(BaseException):
    pass


class History:
    """It knows which pairs people have stood behind, and which texts they last put in the file."""

    def __init__(self, repository, calque, monkeypatch, seed):
        self.repository, self.calque, self.monkeypatch, self.random = (
            repository,
            calque,
            monkeypatch,
            random.Random(seed),
        )
        self.vouched, self.theirs, self.count = set(), {}, 0
        repository.edit("en", {})
        repository.edit("de", {})
        for _ in range(6):
            self.add()
        for _ in range(3):
            self.translate()
        calque("init", "--no-background")
        self.sync()

    def source(self):
        self.count += 1
        return f"{self.random.choice(['Open', 'Delete'])} {self.random.choice(WORDS)} {'x' * self.count}"

    def key(self, keys=None):
        return self.random.choice(sorted(keys or self.repository.read("en")))

    def add(self):
        self.repository.edit("en", {f"key{self.count}": self.source()})

    def reword(self):
        self.sync()  # a text and its source that both change unseen cannot be told from a new translation
        self.repository.edit("en", {self.key(): self.source()})

    def rename(self):
        self.sync()
        old, self.count = self.key(), self.count + 1
        self.repository.edit("en", {old: None, f"key{self.count}r": self.repository.read("en")[old]})

    def remove(self):
        self.sync()
        if len(self.repository.read("en")) > 3:
            self.repository.edit("en", {self.key(): None})

    def translate(self, keys=None):
        key, self.count = self.key(keys), self.count + 1
        self.repository.edit("de", {key: f"Text {'y' * self.count}"})
        self.vouch(key)

    def accept(self, keys=None):
        waiting = {each.key for each in Project().status()[0].findings if each.state in ("draft", "stale")}
        if waiting := waiting.intersection(keys or waiting):
            self.calque("accept", "de", key := self.key(waiting))
            self.vouch(key)

    def vouch(self, key):
        self.theirs[key] = self.repository.read("de")[key]
        self.vouched.add((self.repository.read("en")[key], self.theirs[key]))

    def sync(self):
        self.calque("sync")

    def kill(self):
        """A sync dies just before one of its writes."""
        left, write = iter(range(self.random.randrange(3))), shared_lines.atomic_output

        def dying(path):
            if next(left, None) is None:
                raise Killed
            return write(path)

        self.add()
        with self.monkeypatch.context() as patch, contextlib.suppress(Killed):
            patch.setattr(shared_lines, "atomic_output", dying)
            patch.setattr(guarded_file, "atomic_output", dying)
            Project().sync()

    def clone(self):
        self.sync()
        before = self.repository.files()
        for path in Path(".calque").glob("*.db*"):
            path.unlink()
        self.sync()
        assert self.repository.files() == before

    def merge(self):
        """Two people work on different keys. Only the translation may conflict, and they take each other's."""
        self.sync()
        repository, keys = self.repository, sorted(self.repository.read("en"))
        repository.commit()
        sides = []
        for branch, own in (("theirs", keys[::2]), ("ours", keys[1::2])):
            repository.git("switch", "-qC", branch, "main")
            self.translate(own)
            self.accept(own)
            self.sync()
            repository.commit()
            sides.append({key: text for key, text in repository.read("de").items() if key in own})
        merge = ["git", "-c", "user.name=T", "-c", "user.email=t@example.org", "merge", "--no-commit", "theirs"]
        ours = repository.read("de")
        subprocess.run(merge, capture_output=True)
        assert set(repository.git("diff", "--name-only", "--diff-filter=U").split()) <= {"locales/de.json"}
        repository.write("locales/de.json", json.dumps(ours | sides[0]))
        repository.commit()
        repository.git("switch", "-qC", "main")

    def check(self):
        assert self.repository.pairs() <= self.vouched
        assert self.theirs.items() <= self.repository.read("de").items()


@pytest.mark.parametrize("seed", range(4))
def test_no_draft_or_stale_pair_is_learned_and_no_text_is_lost(repository, calque, monkeypatch, seed):
    history = History(repository, calque, monkeypatch, seed)
    steps = ["add", "reword", "rename", "remove", "translate", "accept", "kill", "kill", "clone", "merge"] * 2
    for step in history.random.sample(steps, len(steps)):
        getattr(history, step)()
        history.check()
    history.sync()
    english, german = repository.read("en"), repository.read("de")
    waiting = {key for key, state in repository.states() if state in ("draft", "stale")}
    assert waiting == {key for key in english if (english[key], german[key]) not in history.vouched}
