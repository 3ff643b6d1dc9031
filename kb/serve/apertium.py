"""Apertium APy's protocol, which OmegaT speaks with no plug-in."""

from starlette.exceptions import HTTPException
from starlette.requests import Request

from .engine import Engine
from .languages import listed
from .requests import read_parameters, require_key, text_parameter


def _reply(data: object, status: int = 200, details: str | None = None) -> object:
    return {"responseData": data, "responseStatus": status, "responseDetails": details}


def failure(status: int, message: str) -> object:
    """OmegaT shows an error's text only if it comes with HTTP 200, so its status goes into the body."""
    return _reply(None, status, message)


async def list_pairs(request: Request, engine: Engine) -> object:
    source, target = (listed(code).replace("-", "_") for code in (engine.source, engine.target))
    return _reply([{"sourceLanguage": source, "targetLanguage": target}])


async def translate(request: Request, engine: Engine) -> object:
    parameters = await read_parameters(request)
    require_key(request, engine.settings, parameters)
    asked = text_parameter(parameters, "langpair").split("|")
    if len(asked) != 2 or "q" not in parameters:
        raise HTTPException(400, f"Give q, and langpair as in {engine.source}|{engine.target}.")
    # OmegaT names no script: it sends `zh` for traditional Chinese too.
    own = (engine.source, engine.target)
    source, target = (code if name == code.partition("-")[0] else name for name, code in zip(asked, own, strict=True))
    engine.require_direction(source, target)
    (answer,) = await engine.translate([parameters["q"]])
    return _reply({"translatedText": answer.text})
