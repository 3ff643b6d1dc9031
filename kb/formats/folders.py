"""Finding every document below a folder that asks for a base's languages."""

from collections.abc import Callable
from pathlib import Path

from ..errors import InputError
from ..files import FilePath, display_name
from ..language_codes import are_siblings, same_language, same_locale
from .apps.opening import source_file
from .apps.projects import find_documents
from .documents import open_document
from .headings import language_named
from .language_tags import LanguageMismatch, best_match
from .own_files import LeftOut, own_files
from .records import ReadOptions
from .table import formats_by_extension
from .units import Document, Opening


def open_folder(folder: FilePath, opening: Opening, options: ReadOptions) -> tuple[list[Document], list[str]]:
    """The documents to fill, and notices of what is left out.

    Each result takes its own place below the output folder, which may be the folder itself. Every document is opened
    before any is written, so one that is faulty stops the work with nothing changed.
    """
    if opening.output is None or str(opening.output) == "-" or Path(opening.output).is_file():
        raise InputError("a folder is filled into a folder; name one with --output", display_name(folder))
    if opening.retag:
        raise InputError("--retag would turn every language in it into the base's; name one file", display_name(folder))
    left_out = LeftOut()
    documents = _documents(Path(folder), Path(opening.output), opening._replace(makes_folder=True), options, left_out)
    if not documents:
        problem = f"no document in this folder asks for {opening.source} to {opening.target}"
        said = [f"{problem}; use another base, or name a file", *left_out.notices()]
        raise InputError(". ".join(said), display_name(folder))
    return documents, left_out.notices()


def _documents(folder: Path, output: Path, opening: Opening, options: ReadOptions, left_out: LeftOut) -> list[Document]:
    def leave_out(path: Path) -> None:
        left_out(path, f"they do not ask for {opening.target}")

    nested = output.resolve() != folder.resolve() and output.resolve().is_relative_to(folder.resolve())
    paths = own_files(folder, left_out)
    paths = [path for path in paths if not (nested and path.resolve().is_relative_to(output.resolve()))]
    documents = _bilingual(paths, folder, opening, options, leave_out)
    translated = [each for each in documents if any(unit.target for unit in each.units)]
    catalogues = [folder / Path(each.opening.output or "").relative_to(output) for each in translated]
    keyed = []
    for path, result in find_documents(paths, catalogues, folder, opening, left_out):
        try:
            keyed.append(open_document(path, opening._replace(output=result), options, source_file))
        except LanguageMismatch:
            leave_out(path)
    return keyed + documents


def _bilingual(
    paths: list[Path], folder: Path, opening: Opening, options: ReadOptions, leave_out: Callable[[Path], None]
) -> list[Document]:
    """The catalogues and tables that ask for the target."""
    found: list[tuple[Path, str, Document]] = []
    for path in paths:
        if not any(format.document and not format.resource for format in formats_by_extension(path)):
            continue
        named = _language_in(Path(folder.resolve().name, path.relative_to(folder)))
        try:
            document = open_document(path, opening._replace(output=None), options)
        except LanguageMismatch:
            leave_out(path)
        except InputError:
            # A table may be any data, and a file for another language is not this run's concern.
            if same_language(named or opening.target, opening.target) and not formats_by_extension(path)[0].tabular:
                raise
            leave_out(path)
        else:
            # A file that names no language is for the one in its path, else for any. A template is for none.
            is_for_any = document.marks_drafts and ".pot" not in path.suffixes
            tag = document.target or (is_for_any and (named or opening.target))
            if tag and same_language(tag, opening.target) and not are_siblings(tag, opening.target):
                found.append((path, tag, document))
            else:
                leave_out(path)
    return [
        open_document(path, opening._replace(output=Path(opening.output or "", path.relative_to(folder))), options)
        for path in _of_one_region(found, opening.target, leave_out)
    ]


def _of_one_region(
    found: list[tuple[Path, str, Document]], target: str, leave_out: Callable[[Path], None]
) -> list[Path]:
    """The paths to fill. Of `pt` and `pt_BR` with the same texts, only the one closer to the base's is kept."""
    chosen = best_match(target, (tag for _, tag, _ in found)) or target
    sources = {unit.source for _, tag, document in found if same_locale(tag, chosen) for unit in document.units}
    kept = []
    for path, tag, document in found:
        if same_locale(tag, chosen) or 2 * sum(unit.source in sources for unit in document.units) < len(document.units):
            kept.append(path)
        else:
            leave_out(path)
    return kept


def _language_in(path: Path) -> str | None:
    """The language that a path names, as in `de.po`, `app.de.xlf` or `de/LC_MESSAGES/app.po`."""
    parts = [path.stem.rpartition(".")[2], *[part for part in path.parts[:-1] if part != "LC_MESSAGES"][-1:]]
    return next(filter(None, map(language_named, parts)), None)
