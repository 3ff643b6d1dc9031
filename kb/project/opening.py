"""Opening a project's file as a document, with the entries that its source has now."""

from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..formats.apps.opening import keys_as_source, resource_class, source_file
from ..formats.documents import document_of
from ..formats.joining import merging, updated, with_content
from ..formats.records import ReadOptions
from ..formats.source_file import SourceFile
from ..formats.units import Document, Opening, Sides
from .paths import ProjectFile, located


def open_file(root: Path, file: ProjectFile, options: ReadOptions, content: bytes | None) -> Document:
    """`content` is the translation's, or None where it has no file yet. `options` name the source language."""
    path, options = located(root, file.name), replace(options, target=file.tag)
    is_blank = content is None or (file.source and not content.strip())
    own = None if is_blank else source_file(path, options, content)
    given = source_file(located(root, file.source), options) if file.source and not (own and file.is_modelled) else own
    if given is None:
        raise InputError("was removed meanwhile; run the command again", str(path))
    opening = Opening(options.source or "", file.tag, retag=own is None, output=path)
    if given.format.resource:
        return _keyed(given, own, path, opening, file.is_modelled)
    if given is own:
        return document_of(own, opening)
    if not (module := merging(given)):
        raise InputError("is a table, which holds every language; give it a source and no translation", given.name)
    if own:
        return updated(given, _like(given, own), lambda each: document_of(each, opening))
    return document_of(
        given if given.name.endswith(".pot") else with_content(given, module.as_template(given)), opening
    )


def _keyed(given: SourceFile, own: SourceFile | None, path: Path, opening: Opening, is_modelled: bool) -> Document:
    if (given is own or is_modelled) and not resource_class(given).is_bilingual:
        if not (keys := keys_as_source(given.name, given.options)):
            raise InputError("holds one language; give it both a source and a translation in calque.toml", given.name)
        given = keys
    sides = Sides(given, own and _like(given, own), path, None, opening.target)
    return document_of(given, opening._replace(sides=sides))


def _like(given: SourceFile, own: SourceFile) -> SourceFile:
    """A translation is in its source's format, however it begins."""
    own.format = given.format
    return own
