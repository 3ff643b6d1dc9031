"""Which parsers may load on a base's word. A pipeline can run code, so only those that this user has named."""

import json
import os
from pathlib import Path

import platformdirs

from ...user_cache import try_writing
from .analyser import BUILTIN_PARSERS

NO_PARSER = "none"


def canonical(parser: str) -> str:
    """A folder is known by its whole path, so that no other folder can pass for it."""
    if parser in (NO_PARSER, *BUILTIN_PARSERS) or not os.path.isdir(parser):
        return parser
    return str(Path(parser).resolve())


def is_trusted(parser: str) -> bool:
    return parser in (NO_PARSER, *BUILTIN_PARSERS) or canonical(parser) in _trusted()


def remember(parser: str) -> None:
    """Trust a parser from now on. If the settings cannot be written, it must be named each time."""
    if not is_trusted(parser):
        parsers = json.dumps([*_trusted(), parser], indent=2)
        try_writing(_file(), lambda stream: stream.write(parsers.encode()))


def _file() -> Path:
    return Path(os.environ.get("CALQUE_CONFIG_DIR") or platformdirs.user_config_dir("calque"), "parsers.json")


def _trusted() -> list[str]:
    try:
        return list(json.loads(_file().read_bytes()))
    except (OSError, ValueError, TypeError):
        return []
