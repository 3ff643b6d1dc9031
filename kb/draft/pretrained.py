"""Finds a pretrained translator, and tells from its small files whether it suits a base. Only data is read."""

import hashlib
import json
import os
import re
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ..errors import CalqueError, InputError
from ..language_codes import language_of, parse_tag, same_language

MARIAN, T5 = "marian", "t5"
VOCABULARIES = {MARIAN: ("source.spm", "target.spm"), T5: ("spiece.model", "spiece.model")}
"""The SentencePiece models of the source and the target."""
_OTHER_FILES = {MARIAN: ("vocab.json",), T5: ()}
_OPTIONAL_FILES = ("tokenizer_config.json", "tokenizer.json")
_WEIGHTS = ("model.safetensors", "pytorch_model.bin")
_T5_TASK = re.compile(r"translation_(\w+)_to_(\w+)")
_TARGET_TOKEN = re.compile(r">>([\w-]+)<<")
_OPUS_CODES = {"pob": "pt-BR", "pb": "pt-BR", "zhs": "zh-Hans", "zht": "zh-Hant"}
"""The codes of the OPUS corpora that are no language tags."""
_SERBO_CROATIAN, _ITS_STANDARDS = ("sh", "hbs"), ("bs", "cnr", "hr", "sr")


def require_extra() -> None:
    if not all(map(find_spec, ("torch", "transformers", "ctranslate2", "sentencepiece"))):
        raise CalqueError("A draft model needs the neural extra. In Calque's folder, run: pip install '.[neural]'")


def canonical(name: str) -> str:
    """A folder is known by its whole path, so that no other folder can pass for it."""
    return str(Path(name).resolve()) if os.path.isdir(name) else name


@dataclass(frozen=True)
class Pretrained:
    """A model that translates between the languages of a base."""

    name: str
    family: str
    prefix: str
    """What tells the model the direction: T5's instruction, or the target's token of a multilingual Marian."""

    def download(self) -> Path:
        """The folder with the model's files, which are fetched if this machine lacks them."""
        for file in (*VOCABULARIES[self.family], *_OTHER_FILES[self.family]):
            if not _fetch(self.name, file):
                raise InputError(
                    f"The draft model {self.name} has no {file}. Name one that has its SentencePiece files."
                )
        for file in _OPTIONAL_FILES:
            _fetch(self.name, file)
        if weights := next(filter(None, (_fetch(self.name, file) for file in _WEIGHTS)), None):
            return weights.parent
        raise InputError(f"The draft model {self.name} has no {' or '.join(_WEIGHTS)}. Name another.")


def weights_digest(folder: Path) -> str:
    with next(folder / file for file in _WEIGHTS if (folder / file).is_file()).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def inspect(name: str, source: str, target: str) -> Pretrained:
    """The model of this name or folder. One of another family, or for other languages, is refused."""
    require_extra()
    name = canonical(name)
    config = _read_json(name, "config.json")
    if not config:
        raise InputError(f"The draft model {name} has no config.json. Name a model in the format of transformers.")
    family = config.get("model_type")
    if family not in (MARIAN, T5):
        raise InputError(f"The draft model {name} is of the type {family!r}. Name a Marian (Opus-MT) or T5 model.")
    is_separate = family == MARIAN and _read_json(name, "tokenizer_config.json").get("separate_vocabs")
    if is_separate or config.get("share_encoder_decoder_embeddings") is False:
        raise InputError(
            f"The draft model {name} has separate vocabularies for its two sides. Name one that shares one."
        )
    prefix, known = _t5_prefix(config, source, target) if family == T5 else _marian_prefix(name, source, target)
    if prefix is None:
        raise InputError(
            f"The draft model {name} does not translate {source} to {target}: it knows {known or 'no direction'}. "
            f"Name one that does, such as Helsinki-NLP/opus-mt-{source.partition('-')[0]}-{target.partition('-')[0]}."
        )
    return Pretrained(name, family, prefix)


def _t5_prefix(config: dict[str, Any], source: str, target: str) -> tuple[str | None, str]:
    tasks = config.get("task_specific_params") or {}
    directions = {found.groups(): task for name, task in tasks.items() if (found := _T5_TASK.fullmatch(name))}
    fitting = (task for (one, other), task in directions.items() if _is(one, source) and _is(other, target))
    return next((task.get("prefix", "") for task in fitting), None), ", ".join(map(" to ".join, directions))


def _marian_prefix(name: str, source: str, target: str) -> tuple[str | None, str]:
    settings = _read_json(name, "tokenizer_config.json")
    sources, targets = (str(settings.get(f"{side}_lang") or "") for side in ("source", "target"))
    tokens = [found for token in _read_json(name, "vocab.json") if (found := _TARGET_TOKEN.fullmatch(token))]
    known = f"{sources} to {', '.join(token[1] for token in tokens) or targets}"
    if not _may_cover(sources, source):
        return None, known
    if not tokens:
        return "" if _may_cover(targets, target) else None, known
    fitting = [token for token in tokens if _writes(token[1], target)]
    return min(fitting, key=lambda token: _distance(token[1], target))[0] if fitting else None, known


def _writes(token: str, target: str) -> bool:
    """Whether a target token, such as `cmn_Hans`, asks for a language in its script."""
    tag = _OPUS_CODES.get(token, token)
    return same_language(tag, target) or (_is(tag, target) and _is_serbo_croatian(tag) and _same_script(tag, target))


def _same_script(one: str, other: str) -> bool:
    return parse_tag(one).script == parse_tag(other).script


def _distance(token: str, target: str) -> tuple[object, ...]:
    """The closest names the target's own region, or else none, and then its script: `cmn` alone writes both."""
    tag = _OPUS_CODES.get(token, token)
    own, wanted = parse_tag(tag), parse_tag(target)
    region = 0 if own.region == wanted.region else 1 if not own.region else 2 + (own.region != wanted.usual_region)
    return _is_serbo_croatian(tag), region, own.script.lower() not in tag.lower(), len(token), token


def _is_serbo_croatian(name: str) -> bool:
    return re.split("[-_]", name)[0] in _SERBO_CROATIAN


def _may_cover(declared: str, code: str) -> bool:
    """Whether a Marian model's side, such as `de`, `de+nl` or a family such as `gmw`, may hold a language."""
    names = declared.split("+")
    return any(_is(name, code) or not _is_one_language(name) for name in names)


def _is_one_language(name: str) -> bool:
    import langcodes
    from langcodes.registry_parser import parse_registry

    if not langcodes.tag_is_valid(name):
        return False
    groups = {item.get("Subtag") for item in parse_registry() if item.get("Scope") in ("collection", "special")}
    return langcodes.Language.get(name).language not in groups


def _is(name: str, code: str) -> bool:
    """Whether a model's name for a language covers a tag, in whatever script."""
    if _is_serbo_croatian(name):
        return language_of(code).partition("-")[0] in _ITS_STANDARDS
    name = _OPUS_CODES.get(name, name)
    return same_language(*(language_of(tag).partition("-")[0] for tag in (name, code)))


def _read_json(name: str, file: str) -> dict[str, Any]:
    """Empty if the model has no such file."""
    if not (path := _fetch(name, file)):
        return {}
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot be read ({error}); get a new copy of the model", str(path)) from None


def _fetch(name: str, file: str) -> Path | None:
    if os.path.isdir(name):
        return path if (path := Path(name, file)).is_file() else None
    from huggingface_hub import errors, hf_hub_download

    try:
        return Path(hf_hub_download(name, file))
    except errors.LocalEntryNotFoundError:
        if file != "config.json":
            return None  # offline, a file that the model never had cannot be told from one that was not fetched
        problem = "it is not on this machine, and the model hub cannot be reached"
    except errors.EntryNotFoundError:
        return None
    except (OSError, ValueError):
        problem = (
            "there is no such folder, and the model hub does not give it (a language model needs --draft-endpoint)"
        )
    raise InputError(f"Cannot get the draft model {name}: {problem}. Check the name and the network, or name a folder.")
