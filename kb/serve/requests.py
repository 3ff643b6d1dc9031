"""Reads a request within the limits, and refuses those that may not be answered."""

import asyncio
import base64
import contextlib
import hashlib
import hmac
import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from starlette.exceptions import HTTPException
from starlette.formparsers import MultiPartException
from starlette.requests import ClientDisconnect, Request
from starlette.types import Message

from .settings import BODY_SECONDS, MOST_BYTES, MOST_TEXTS, Settings, is_loopback

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([^:]+))(?::\d+)?")
_TOO_LARGE = f"A request may have {MOST_BYTES:,} bytes at most. Send less at a time."


def refuse_web_pages(request: Request, settings: Settings) -> None:
    """A browser says which page sent a request. A page whose name was pointed at this machine shows in `Host`."""
    if "origin" in request.headers or request.headers.get("sec-fetch-site", "none") != "none":
        raise HTTPException(403, "Requests from web pages are refused.")
    found = _HOST.fullmatch(request.headers.get("host", "").lower())
    host = found and (found[1] or found[2])
    if is_loopback(settings.host) and not (host and (is_loopback(host) or host in settings.allowed_hosts)):
        raise HTTPException(403, "This host name is refused. Use 127.0.0.1, or start the server with --allow-host.")


def require_key(request: Request, settings: Settings, parameters: Mapping[str, Any]) -> None:
    if not settings.api_key:
        return
    # Digests have one length, so the time that comparing takes tells nothing of the key's.
    wanted = _digest(settings.api_key)
    if not any([hmac.compare_digest(_digest(key), wanted) for key in _offered_keys(request, parameters)]):  # noqa: C419
        raise HTTPException(403, "The API key is missing or wrong.")


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode("utf-8", "replace")).digest()


def _offered_keys(request: Request, parameters: Mapping[str, Any]) -> Iterator[str]:
    for name in ("api_key", "key"):
        if isinstance(key := parameters.get(name), str):
            yield from (key, key.replace(" ", "+"))  # OmegaT does not escape its key
    scheme, _, credentials = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        yield credentials
    elif scheme.lower() == "basic":
        with contextlib.suppress(ValueError):
            yield base64.b64decode(credentials).decode().partition(":")[2]


async def read_body(request: Request) -> bytes:
    if int(request.headers.get("content-length", 0)) > MOST_BYTES:
        raise HTTPException(413, _TOO_LARGE)
    body = bytearray()
    try:
        async with asyncio.timeout(BODY_SECONDS):
            async for chunk in request.stream():
                body += chunk
                if len(body) > MOST_BYTES:
                    raise HTTPException(413, _TOO_LARGE)
    except (TimeoutError, ClientDisconnect):
        raise HTTPException(408, f"The request did not arrive within {BODY_SECONDS} seconds.") from None
    return bytes(body)


def json_object(body: bytes) -> dict[str, Any]:
    with contextlib.suppress(ValueError, RecursionError):
        if isinstance(value := json.loads(body), dict):
            return value
    raise HTTPException(400, "The body is not a JSON object.")


async def read_parameters(request: Request) -> dict[str, Any]:
    """Those of the address, and of the body whether it is JSON or a form."""
    parameters: dict[str, Any] = dict(request.query_params)
    if request.method != "POST":
        return parameters
    body = await read_body(request)
    if "json" in request.headers.get("content-type", "").partition(";")[0].lower():
        return parameters | json_object(body)

    async def receive() -> Message:
        return {"type": "http.request", "body": body}

    try:
        return parameters | dict(await Request(request.scope, receive).form(max_files=0, max_fields=MOST_TEXTS))
    except (MultiPartException, ValueError):
        raise HTTPException(400, "The body is not a form.") from None


def text_parameter(parameters: Mapping[str, Any], name: str) -> str:
    if not isinstance(value := parameters.get(name), str) or not value:
        raise HTTPException(400, f"The parameter {name} is missing, or is not a text.")
    return value
