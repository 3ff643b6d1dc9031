"""Which file is a document's source and which its translation, given the input and the output."""

from contextlib import suppress
from pathlib import Path

from ...errors import InputError
from ...language_codes import same_language
from ..records import ReadOptions
from ..source_file import SourceFile
from ..units import Opening, Sides
from .families import family_of
from .locales import named_language
from .opening import keys_as_source, parse, resource_class
from .resource import Resource


def find_sides(file: SourceFile, opening: Opening) -> Sides:
    """Find the source and the translation. The input may be either; an output that exists is the translation."""
    if opening.sides:
        return opening.sides
    source, target, output = opening.source, opening.target, opening.output
    path, result = Path(file.name), Path(output) if output and str(output) != "-" else None
    is_in_place = bool(result and result.exists() and path.exists() and result.samefile(path))
    named = named_language(path, None if is_in_place else result, source, target)
    if resource_class(file).is_bilingual:
        sides = Sides(file, file, path, None, named)
    elif named and same_language(named, target):
        sides = Sides(_source_beside(file, named, opening), file, path, None, named)
    elif is_in_place:
        raise InputError(f"holds no {target}, going by its name; give the file for {target} as --output", file.name)
    elif result or not path.is_file():
        sides = Sides(file, None, path, named, None)
    else:
        family = family_of(path, source, target)
        sides = Sides(file, None, family.translation(target) or family.naming.path_for(target), named, None)
    if result:
        exists = result.is_file() and not is_in_place
        sides = sides._replace(
            translation=SourceFile(result, file.options) if exists else sides.translation,
            home=result,
            target=named_language(result, Path(sides.original.name), target) or sides.target,
        )
    # A result may keep its source's name, as in `out/en.json`.
    keeps_name = sides.target and same_language(sides.target, source) and not same_language(sides.target, target)
    return sides._replace(target=None) if keeps_name else sides


def _source_beside(file: SourceFile, language: str, opening: Opening) -> SourceFile:
    found = family_of(Path(file.name), opening.source, opening.target).source(opening.source)
    if not found and (keys := keys_as_source(file.name, file.options)):
        return keys
    if not found or found.samefile(file.name):
        problem = f"is in {language}, and no file beside it is in {opening.source}"
        raise InputError(f"{problem}; give the source as the input, and this one as --output", file.name)
    return SourceFile(found, file.options)


def beside(path: Path, kind: type[Resource], language: str) -> list[Resource]:
    """The other files of an Android `values` folder, which the application reads as one with this."""
    found = []
    if path.suffix == ".xml" and path.parent.name.startswith("values"):
        for other in sorted(path.parent.glob("*.xml")):
            with suppress(InputError):
                if other.name != path.name:
                    found.append(parse(SourceFile(other, ReadOptions()), kind, language, is_source=False))
    return found
