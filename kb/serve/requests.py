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
from urllib.parse import unquote_to_bytes

from python_multipart.multipart import parse_options_header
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
    _decoded(unquote_to_bytes(request.scope["raw_path"]), "utf-8")
    parameters: dict[str, Any] = _fields(request.scope["query_string"], "utf-8")
    if request.method != "POST":
        return parameters
    body = await read_body(request)
    kind, options = parse_options_header(request.headers.get("content-type", "").lower())
    if b"json" in kind:
        return parameters | json_object(body)
    charset = options.get(b"charset", b"utf-8").decode("latin-1")
    if kind != b"multipart/form-data":
        return parameters | _fields(body, charset)
    _decoded(body, charset)  # Starlette would fall back on Latin-1

    async def receive() -> Message:
        return {"type": "http.request", "body": body}

    try:
        return parameters | dict(await Request(request.scope, receive).form(max_files=0, max_fields=MOST_TEXTS))
    except (MultiPartException, ValueError):
        raise HTTPException(400, "The body is not a form.") from None


def _fields(form: bytes, charset: str) -> dict[str, str]:
    """`curl -d` sends text as it is, and other clients escape it. Starlette takes the former for Latin-1."""
    fields = (field.replace(b"+", b" ").partition(b"=")[::2] for field in form.split(b"&") if field)
    return {
        _decoded(unquote_to_bytes(name), charset): _decoded(unquote_to_bytes(value), charset) for name, value in fields
    }


def _decoded(data: bytes, charset: str) -> str:
    """Nothing is guessed, since what is garbled here would be learned."""
    try:
        return data.decode(charset)
    except (ValueError, LookupError):
        remedy = "Send UTF-8, escape % as %25, or name the charset in Content-Type."
        raise HTTPException(400, f"The request is not text in {charset[:20]!a}. {remedy}") from None


def context_of(parameters: Mapping[str, Any]) -> str | None:
    """A string's key or `msgctxt`, which tells apart the translations of one text."""
    context = parameters.get("context")
    return context if isinstance(context, str) and context else None


def text_parameter(parameters: Mapping[str, Any], name: str) -> str:
    if not isinstance(value := parameters.get(name), str) or not value:
        raise HTTPException(400, f"The parameter {name} is missing, or is not a text.")
    return value
