"""JSON message files: flat or nested, with ICU messages or i18next's plurals, and Flutter's ARB."""

import os
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from ...message import icu
from ...message.apostrophes import ICU, Apostrophes
from ...message.syntaxes import ANY, UNESCAPED
from .json_tree import JsonResource
from .nested import is_counted
from .resource import Changes, KeyedEntry
from .suffixed_plurals import SuffixedPlurals
from .tree import KeyPath, NewNode, TreeNode, plural_texts

# A string with notes beside it, as browser extensions, FormatJS and Transifex keep them.
_TEXT_KEYS = ("message", "defaultMessage", "string", "other")
_NOTE_KEYS = {"description", "placeholders", "context", "developer_comment", "character_limit", "id", "meaning", "hash"}
_USES_ESCAPING = re.compile(rb"(?m)^use-escaping\s*:\s*true\b")


class Json(JsonResource, SuffixedPlurals):
    has_zero = needs_every_form = True

    def member(self, node: TreeNode, path: KeyPath) -> Iterator[KeyedEntry]:
        text_key = _text_key(node) if len(path) == 1 and self._has_notes else None
        if text_key == "other" and (len(node.children or ()) == 1 or is_counted(node.text_at("other") or "")):
            text_key = None
        return self.group(node, path, [(*path, text_key)]) if text_key else super().member(node, path)

    def is_metadata(self, key: str) -> bool:
        return key in ("$schema", "@metadata") or key.startswith("@@")

    def apostrophes(self, entry: KeyedEntry) -> Apostrophes | None:
        return ICU if self._is_icu else None

    def create(self, changes: Changes, locale: str) -> str:
        around = self.text[: self.root.start] + ("[]" if self.root.is_list else "{}") + self.text[self.root.end :]
        target = type(self)(around, self.name, locale, is_source=False, encoding=self.encoding)
        target.model, target.newline = self, self.newline
        top = NewNode()
        if self.root.at(["@@locale"]):
            top.put(("@@locale",), None).text = locale.replace("-", "_")
        top.children |= target.additions(self, changes).children
        if self.language_key:
            top = NewNode(children={locale: top})
        return target.spliced(target.replacement(target.root, top)) if top.is_wanted else around

    def update(self, source: Any, changes: Changes) -> str:
        self.model = source
        if changes and not self.root.children and not source.root.at(["@@locale"]) and source.language_key:
            return str(source.create(changes, self.language))
        return super().update(source, changes)

    @cached_property
    def _is_icu(self) -> bool:
        return bool(icu.HEAD.search(self.text))

    @cached_property
    def _has_notes(self) -> bool:
        """Whether every key holds a text and its notes. If only some seem to, a `description` is a text too."""
        nodes = [node for key, node in (self.top.children or {}).items() if not self.is_metadata(str(key))]
        return all(_text_key(node) or "other" in plural_texts(node) for node in nodes)


class Arb(Json):
    syntax = (ANY, UNESCAPED)

    def read(self) -> Iterator[KeyedEntry]:
        yield from super().read()
        self.declared = self.root.text_at("@@locale")

    def members(self, node: TreeNode, path: KeyPath) -> Iterator[KeyedEntry]:
        for key, child in (node.children or {}).items():
            if not str(key).startswith("@") and child.text is not None:
                yield from self.member(child, (key,))

    def apostrophes(self, entry: KeyedEntry) -> Apostrophes | None:
        return ICU if self._uses_escaping else None

    @cached_property
    def _uses_escaping(self) -> bool:
        """Flutter reads apostrophes as ICU does only if the project's `l10n.yaml` says so."""
        settings = (folder / "l10n.yaml" for folder in Path(self.name).absolute().parents[:6])
        found = next(filter(os.path.isfile, settings), None)
        return bool(found and os.access(found, os.R_OK) and _USES_ESCAPING.search(found.read_bytes()))

    def comments(self, entry: KeyedEntry) -> list[str]:
        return list(filter(None, [self.root.text_at(f"@{entry.key}", "description")]))

    def additions(self, source: Any, changes: Changes) -> NewNode:
        """A string goes after its neighbour's metadata, and after the file's own."""
        entries = super().additions(source, changes).children
        top = NewNode(children={key: NewNode() for key in self.root.children or () if str(key).startswith("@@")})
        for key, new in entries.items():
            own, notes = self.root.at([key]), self.root.at([f"@{key}"])
            top.children[key] = new
            if own and notes and notes.start > own.start:
                top.children[f"@{key}"] = NewNode()
        return top


def _text_key(node: TreeNode) -> str | None:
    keys = set(node.children or ())
    return next((key for key in _TEXT_KEYS if node.text_at(key) is not None and keys - {key} <= _NOTE_KEYS), None)
