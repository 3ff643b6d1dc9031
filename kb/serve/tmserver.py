"""tmserver's protocol, the only one in which Weblate sees a draft's confidence."""

from starlette.requests import Request

from .engine import Engine
from .languages import listed
from .requests import require_key

WEBLATE_CUT = 500
"""Weblate cuts a longer text to this many characters, and a part's translation must not pass for the whole's."""


async def languages(request: Request, engine: Engine) -> object:
    source, target = (listed(code).replace("-", "_").lower() for code in (engine.source, engine.target))
    return {"sourceLanguages": [source], "targetLanguages": [target]}


async def unit(request: Request, engine: Engine) -> object:
    require_key(request, engine.settings, request.query_params)
    source, target, text = (request.path_params[name] for name in ("source", "target", "text"))
    if not engine.serves(source, target) or not text.strip() or len(text) == WEBLATE_CUT:
        return []
    (answer,) = await engine.translate([text])
    return [{"source": text, "target": answer.text, "quality": round(100 * answer.confidence)}]
