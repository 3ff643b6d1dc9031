"""tmserver's protocol, the only one in which Weblate sees a draft's confidence."""

from starlette.requests import Request

from .engine import Engine
from .languages import listed
from .requests import read_parameters, require_key

WEBLATE_CUT = 500
"""Weblate cuts a longer text to this many characters, and a part's translation must not pass for the whole's."""


async def languages(request: Request, engine: Engine) -> object:
    codes = [listed(engine.source), *(each.code for each in engine.targets)]
    source, *targets = (code.replace("-", "_").lower() for code in codes)
    return {"sourceLanguages": [source], "targetLanguages": targets}


async def unit(request: Request, engine: Engine) -> object:
    require_key(request, engine.settings, await read_parameters(request))
    source, target, text = (request.path_params[name] for name in ("source", "target", "text"))
    if not (found := engine.find(source, target)) or not text.strip() or len(text) == WEBLATE_CUT:
        return []
    (answer,) = await engine.translate(found, [text])
    return [{"source": text, "target": answer.text, "quality": round(100 * answer.confidence)}]
