"""Loading a file of templates, and loading it again after it was edited."""

import os
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError
from ..files import FilePath, display_name, read_lines
from ..formats.records import ReadOptions
from ..store import template_files, templates
from ..store.edits import Journal
from ..store.templates import WRITTEN
from ..templates.printing import format_template
from ..templates.reading import holds_template, read_languages, read_templates
from ..templates.template import LEMMA, WORD, Template
from .base import Base
from .editing import store_as_learned, store_template, warn_of_mistakes
from .queries import TemplateId


class GrammarFiles(Base):
    def load_templates(
        self, file: FilePath, *, options: ReadOptions | None = None, as_learned: bool = False, replace: bool = False
    ) -> int:
        """Add a file of templates, a template a line, whole or not at all. Returns how many it holds.

        The lines of an export that the base already holds unchanged stay what they are. With `as_learned` the others
        compete by their frequencies, like learned templates, and do not outrank them. With `replace` the templates
        that the file gave before, and no longer holds, are removed.
        """
        name, options = display_name(file), options or ReadOptions()
        lines = read_lines(file, options.encoding)
        loaded = read_templates(lines, name)
        if not loaded and not (replace and self._languages()[0]):
            raise InputError("holds no template. Write one a line, such as #play: -> 玩", name)
        source, target = (None, None) if self._languages()[0] else read_languages(lines)
        languages = options.source or source, options.target or target
        numbers = [number for number, line in enumerate(lines, 1) if holds_template(line)]
        with self._editing("load templates", f"{len(loaded)} from {name}", languages) as journal:
            known = template_files.read(self._db)
            key, old_key = self._file_keys(file, list(known))
            before = known.pop(old_key, [])
            shared = {notation for notations in known.values() for notation in notations}
            if replace:
                self._withdraw(journal, [each for each in before if each not in shared], loaded, as_learned)
            given, ids = self._store_loaded(journal, loaded, as_learned, shared.union(before))
            if replace:
                self._put_in_order(journal, [each for each in given if each not in shared])
            if old_key != key:
                template_files.save(journal, old_key, [])
            template_files.save(journal, key, list(dict.fromkeys(given if replace else before + given)))
            stale = [] if replace else sorted(set(before).difference(given))
            if left := sum(not each.disabled for notation in stale for each in templates.given(self._db, notation)):
                self._progress.notice(
                    f"{name} no longer holds {left:,} of the templates that it gave. They still apply; "
                    "--replace removes them."
                )
            if ids:
                warn_of_mistakes(self, {each: f"{name}, line {numbers[at]}: " for at, each in ids.items()})
        if as_learned:
            self._warm_cache()
        return len(loaded)

    def _file_keys(self, file: FilePath, known: Sequence[str]) -> tuple[str, str]:
        """A file's name in the base, and the name that it had before it or the base was moved."""
        if str(file) == "-":
            return display_name(file), display_name(file)
        folder, path = self.path.resolve().parent, Path(file).resolve()
        key = Path(os.path.relpath(path, folder) if path.drive == folder.drive else path).as_posix()
        moved = [each for each in known if Path(each).name == path.name and not (folder / each).exists()]
        return key, moved[0] if key not in known and len(moved) == 1 else key

    def _store_loaded(
        self, journal: Journal, loaded: Sequence[tuple[Template, int]], as_learned: bool, from_files: set[str]
    ) -> tuple[list[str], dict[int, TemplateId]]:
        """The notations that are the file's to replace, and the id of each template that it wrote, by its place."""
        given: list[str] = []
        ids: dict[int, TemplateId] = {}
        is_export = any(frequency > 1 for _, frequency in loaded)
        for at, (template, frequency) in enumerate(self._progress.track("Loading templates", loaded, len(loaded))):
            notation = format_template(template)
            is_added_by_hand = notation not in from_files and bool(templates.given(self._db, notation))
            if as_learned:
                store_as_learned(self, journal, template, frequency)
            elif not (is_export and templates.holds(self._db, template, frequency)):
                ids[at] = store_template(self, journal, template, WRITTEN, frequency)
            elif notation not in from_files:
                continue
            if not is_added_by_hand:
                given.append(notation)
        if as_learned:
            self._db.count_up("removals")  # so that the index is loaded again, with the links that the rows imply
        return given, ids

    def _withdraw(
        self, journal: Journal, before: Sequence[str], loaded: Sequence[tuple[Template, int]], as_learned: bool
    ) -> None:
        """Remove the rows that a file no longer holds as they are. The others keep their ids where they can.

        Of two rivals in a file the first wins, by its lower id, so a row goes too if a new rival now stands above it.
        """
        rows = {notation: found for notation in before if (found := templates.given(self._db, notation))}
        kept: set[TemplateId] = set()
        highest: dict[object, float] = {}
        for template, frequency in loaded:
            rivals, row_id = _rivalry(template), float("inf")
            for stored in rows.get(format_template(template), ()):
                is_same = stored.frequency == frequency and (stored.origin != WRITTEN) == as_learned
                if is_same and (as_learned or int(stored.id) >= highest.get(rivals, 0)):
                    kept.add(row_id := int(stored.id))
            highest[rivals] = max(row_id, highest.get(rivals, 0))
        for stored in (each for found in rows.values() for each in found if each.id not in kept):
            journal.delete("templates", int(stored.id))
            if stored.origin != WRITTEN:
                self._db.count_up("removals")

    def _put_in_order(self, journal: Journal, notations: Sequence[str]) -> None:
        """The newer of two rivals wins, so all of a file's templates must be of one edit."""
        rows = [each for notation in notations for each in templates.given(self._db, notation)]
        if len({each.edit_id for each in rows if each.origin == WRITTEN}) > 1:
            for each in rows:
                journal.update("templates", int(each.id), edit_id=journal.id)


def _rivalry(template: Template) -> object:
    """A key that templates share if they may tie on a span: the first letter if they are all words, else None."""
    if template.selects_word:
        return template.index[:1].lower()
    words = [value for piece in template.pieces for kind, value in piece.conditions if kind in (WORD, LEMMA)]
    return words[0][:1].lower() if len(words) >= len(template.pieces) else None
