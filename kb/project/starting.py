"""Writing a new project's `calque.toml`."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..background.packages import background_packages
from ..errors import InputError
from ..files import FilePath, atomic_output, nearby_name
from ..formats.apps.locales import tag_of
from ..formats.shared_lines import SETTINGS_FILE
from ..language_codes import is_language, same_audience, same_language, same_locale
from ..progress import Progress
from .discovery import Discovery, Strings, merged
from .settings import FilePattern

_SETTINGS = """\
# `calque sync` keeps these files translated, and `calque status` says what needs attention.
source = {source}
targets = {targets}

# Learn general vocabulary from other open-source software, which is downloaded once.
background = {background}

# Drafts in JSON reach your users. Write only the surer ones, or none until it is accepted.
# min_confidence = 0.5
# write_drafts = false

# exclude = ["locales/*/legal.json"]
# exclude_keys = ["brand.*"]
{files}
# A language model's drafts are better. No text is sent until you pass --draft-endpoint once.
# [draft]
# model = "NAME"
# endpoint = "http://localhost:11434/v1"
# instructions = "Address the user informally."
"""


def start(
    root: Path,
    source: str | None,
    targets: Sequence[str],
    background: bool,
    bases: Sequence[FilePath],
    progress: Progress,
) -> bool:
    """Write the settings file. Returns False if the project is there already, and only gains `bases`."""
    path = root / SETTINGS_FILE
    if path.exists() and bases and not (source or targets):
        return False
    if path.exists():
        raise InputError("exists already. Edit it, or remove it to start again.", nearby_name(path))
    for tag in filter(None, (source, *targets)):
        if not is_language(tag):
            raise InputError(f"{tag!r} is not a language's code. Give one such as de, pt-BR or zh-Hant.")
    taught = _languages_of(bases, source)
    discovery = Discovery(root, source or next((own for own, _ in taught), None), targets)
    found, source = discovery.strings(), discovery.source
    if twin := next((tag for tag in targets if same_locale(tag, source)), None):
        raise InputError(f"{twin} is the source language. Give another --target, or --source.")
    left_out = discovery.left_out.notices(root)
    if not found:
        problem = f"No file here plainly holds strings in {source}. Give --source, or write {SETTINGS_FILE} yourself"
        raise InputError(". ".join([f"{problem}, as docs/project.md shows", *left_out]))
    present = _distinct(found)
    chosen = list({_locale(tag, targets): None for tag in targets}) or [
        tag for tag in present if not same_language(tag, source)
    ]
    for _, tag in taught:
        chosen += [tag] * (
            not any(same_audience(tag, each) or (tag.isalpha() and same_language(tag, each)) for each in chosen)
        )
    with atomic_output(path) as stream:
        stream.write(_text(source, chosen, background, merged((each.pattern for each in found), root)).encode())
    if others := [tag for tag in present if not any(same_audience(tag, each) for each in (source, *chosen))]:
        left_out.append(f"Left out of the targets: {', '.join(others)}")
    for notice in left_out:
        progress.notice(notice)
    return True


def announce_background(source: str, targets: Sequence[str], progress: Progress) -> None:
    if packages := [each for each in background_packages(source, *targets) if not each.downloaded]:
        size, names = sum(each.megabytes for each in packages), ", ".join(each.name for each in packages)
        progress.notice(
            f"The first sync will download {size:,.0f} MB from your package index, for general vocabulary: {names}. "
            f"Only their translations are read. `background = false` in {SETTINGS_FILE} stops that."
        )
    elif packages := background_packages(source, *targets):
        names = ", ".join(each.name for each in packages)
        progress.notice(f"General vocabulary comes from packages that were downloaded before: {names}.")


def _languages_of(bases: Sequence[FilePath], source: str | None) -> list[tuple[str, str]]:
    if not bases:
        return []
    from .adopting import languages_of

    return [languages_of(Path(base), source or languages_of(Path(bases[0]))[0]) for base in bases]


def _locale(tag: str, given: Sequence[str]) -> str:
    return next(each for each in given if same_locale(each, tag))


def _distinct(found: Sequence[Strings]) -> list[str]:
    """`zh-CN` and `zh-Hans` are one language, unless some file is there in both."""
    tags: list[str] = []
    for strings in sorted(found, key=lambda each: -len(each.tags)):
        own = [tag for tag in map(tag_of, strings.tags) if is_language(tag)]
        for tag in own:
            rivals = [each for each in tags if not any(same_locale(each, other) for other in own if other != tag)]
            if not any(same_locale(tag, each) for each in tags) and not any(
                same_audience(tag, each) for each in rivals
            ):
                tags.append(tag)
    return sorted(tags)


def _text(source: str, targets: Sequence[str], background: bool, patterns: Iterable[FilePattern]) -> str:
    def value(of: object) -> str:
        return json.dumps(of, ensure_ascii=False)

    files = "".join(
        "\n[[files]]\n"
        + "".join(f"{key} = {value(path)}\n" for key, path in zip(each._fields, each[:2], strict=False) if path)
        for each in patterns
    )
    return _SETTINGS.format(
        source=value(source), targets=value(list(targets)), background=value(background), files=files
    )
