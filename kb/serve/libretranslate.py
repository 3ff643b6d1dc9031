"""LibreTranslate's protocol, which Weblate, Dialect and `libretranslatepy` speak."""

from collections.abc import Mapping
from typing import Any

from babel import Locale
from starlette.exceptions import HTTPException
from starlette.requests import Request

from .engine import Answer, Engine
from .languages import listed
from .requests import context_of, read_parameters, require_key, text_parameter
from .served import Correction
from .settings import MOST_ALTERNATIVES, MOST_CHARACTERS

_WEBLATE_PROBE = (["test"], "en", "de")
"""Weblate asks this of any service whose settings are saved, and an error fails its form."""


def _named(code: str) -> dict[str, str]:
    names = Locale("en").languages
    return {"code": listed(code), "name": names.get(listed(code).replace("-", "_"), code)}


def _detected(engine: Engine) -> dict[str, object]:
    return {"confidence": 100, "language": listed(engine.source)}


async def languages(request: Request, engine: Engine) -> object:
    codes = [each.code for each in engine.targets]
    return [_named(engine.source) | {"targets": codes}, *(_named(code) | {"targets": []} for code in codes)]


async def translate(request: Request, engine: Engine) -> object:
    parameters = await read_parameters(request)
    require_key(request, engine.settings, parameters)
    is_list = isinstance(asked := parameters.get("q"), list)
    texts: list[Any] = asked if isinstance(asked, list) else [asked]
    if not all(isinstance(text, str) for text in texts):
        raise HTTPException(400, "The parameter q is missing, or is not a text or a list of texts.")
    source, target = text_parameter(parameters, "source"), text_parameter(parameters, "target")
    if (parameters.get("format") or "text") not in ("text", "html"):
        raise HTTPException(400, "The parameter format is text or html.")
    alternatives = _alternatives(parameters)
    if (texts, source, target) == _WEBLATE_PROBE and not engine.find(source, target):
        answers = [Answer(texts[0], 0, [])]
    else:
        answers = await engine.translate(engine.require(source, target), texts, alternatives, context_of(parameters))
    columns: dict[str, list[Any]] = {"translatedText": [answer.text for answer in answers]}
    if alternatives:
        columns["alternatives"] = [answer.alternatives for answer in answers]
    if source.lower() == "auto":
        columns["detectedLanguage"] = [_detected(engine)] * len(answers)
    return columns if is_list else {name: column[0] for name, column in columns.items()}


def _alternatives(parameters: Mapping[str, Any]) -> int:
    asked = str(parameters.get("alternatives") or 0)
    if asked not in map(str, range(MOST_ALTERNATIVES + 1)):
        raise HTTPException(400, f"The parameter alternatives is a number from 0 to {MOST_ALTERNATIVES}.")
    return int(asked)


async def suggest(request: Request, engine: Engine) -> object:
    parameters = await read_parameters(request)
    require_key(request, engine.settings, parameters)
    text, better, source, target = (text_parameter(parameters, name) for name in ("q", "s", "source", "target"))
    await engine.teach(engine.require(source, target), [Correction(text, better, context=context_of(parameters))])
    return {"success": True}


async def detect(request: Request, engine: Engine) -> object:
    """The bases have one source language, so that is always the answer."""
    require_key(request, engine.settings, await read_parameters(request))
    return [_detected(engine)]


async def frontend_settings(request: Request, engine: Engine) -> object:
    has_key = bool(engine.settings.api_key)
    return {
        "charLimit": MOST_CHARACTERS,
        "frontendTimeout": 500,
        "apiKeys": has_key,
        "keyRequired": has_key,
        "suggestions": True,
        "filesTranslation": False,
        "supportedFilesFormat": [],
        "language": {"source": _named(engine.source), "target": _named(engine.targets[0].code)},
    }


async def specification(request: Request, engine: Engine) -> object:
    """Dialect knows a server by this title."""
    return {"swagger": "2.0", "info": {"title": "LibreTranslate", "description": "Calque", "version": "1"}, "paths": {}}


async def health(request: Request, engine: Engine) -> object:
    return {"status": "ok"}
