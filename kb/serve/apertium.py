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
    source = listed(engine.source).replace("-", "_")
    return _reply(
        [{"sourceLanguage": source, "targetLanguage": each.code.replace("-", "_")} for each in engine.targets]
    )


async def translate(request: Request, engine: Engine) -> object:
    parameters = await read_parameters(request)
    require_key(request, engine.settings, parameters)
    asked = text_parameter(parameters, "langpair").split("|")
    if len(asked) != 2 or "q" not in parameters:
        raise HTTPException(400, f"Give q, and langpair as in {engine.source}|{engine.targets[0].language}.")
    source, target = _with_script(asked[0], [engine.source]), asked[1]
    if not engine.find(source, target):
        target = _with_script(target, [each.language for each in engine.targets])
    (answer,) = await engine.translate(engine.require(source, target), [parameters["q"]])
    return _reply({"translatedText": answer.text})


def _with_script(asked: str, served: list[str]) -> str:
    """OmegaT names no script: it sends `zh` for traditional Chinese too."""
    return next((code for code in served if asked == code.partition("-")[0]), asked)
