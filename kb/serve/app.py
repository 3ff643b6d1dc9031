"""The routes of all the protocols, and the process that listens for them."""

import os
import socket
from collections.abc import Awaitable, Callable, Sequence

import uvicorn
from starlette.applications import Starlette
from starlette.convertors import PathConvertor, register_url_convertor
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from ..errors import CalqueError, InputError
from ..progress import Progress
from . import apertium, libretranslate, tmserver
from .connections import Connection
from .engine import Engine
from .requests import refuse_web_pages
from .served import Served
from .settings import MOST_BYTES, MOST_CONNECTIONS, Settings
from .webhook import Receiver

Handler = Callable[[Request, Engine], Awaitable[object]]
_HEADERS = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}


class _AnyText(PathConvertor):
    regex = r"[\s\S]*"  # line breaks too


def application(engine: Engine, progress: Progress) -> Starlette:
    def route(method: str, path: str, handler: Handler) -> Route:
        async def endpoint(request: Request) -> Response:
            refuse_web_pages(request, engine.settings)
            try:
                return JSONResponse(await _answer(handler, request, engine, progress), headers=_HEADERS)
            except HTTPException as error:
                if handler is not apertium.translate:
                    raise
                return JSONResponse(apertium.failure(error.status_code, error.detail), headers=_HEADERS)

        return Route(path, endpoint, methods=[method])

    register_url_convertor("any", _AnyText())
    routes = [
        route("GET", "/languages", libretranslate.languages),
        route("POST", "/translate", libretranslate.translate),
        route("POST", "/suggest", libretranslate.suggest),
        route("POST", "/detect", libretranslate.detect),
        route("GET", "/frontend/settings", libretranslate.frontend_settings),
        route("GET", "/spec", libretranslate.specification),
        route("GET", "/health", libretranslate.health),
        route("GET", "/listPairs", apertium.list_pairs),
        route("GET", "/translate", apertium.translate),
        route("GET", "/languages/", tmserver.languages),
        route("GET", "/{source}/{target}/unit/{text:any}", tmserver.unit),
        route("POST", "/webhook", Receiver(engine.settings.webhook_secret).receive),
    ]
    app = Starlette(routes=routes, exception_handlers={HTTPException: _refusal})
    app.router.redirect_slashes = False
    return app


async def _answer(handler: Handler, request: Request, engine: Engine, progress: Progress) -> object:
    try:
        return await handler(request, engine)
    except InputError as error:
        raise HTTPException(400, str(error)) from error
    except CalqueError as error:  # not 503, which makes Weblate stop asking for half an hour
        progress.notice(f"A request failed: {error}")
        raise HTTPException(500, str(error)) from error


async def _refusal(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    return JSONResponse({"error": error.detail}, error.status_code, {**_HEADERS, **(error.headers or {})})


def _listen(settings: Settings) -> socket.socket:
    host = "127.0.0.1" if settings.host.lower() == "localhost" else settings.host
    # asyncio sends small replies at once only on a socket that names its protocol.
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, proto=socket.IPPROTO_TCP)
    try:
        if os.name == "posix":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((host, settings.port))
        listener.listen(MOST_CONNECTIONS)
    except (OSError, OverflowError) as error:
        listener.close()
        reason = getattr(error, "strerror", error)
        raise CalqueError(f"Cannot listen on {host}, port {settings.port} ({reason}). Choose another --port.") from None
    return listener


def run(bases: Sequence[Served], settings: Settings, progress: Progress) -> None:
    engine = Engine(bases, settings)
    config = uvicorn.Config(
        application(engine, progress),
        http=Connection,
        ws="none",
        lifespan="off",
        access_log=False,  # addresses hold keys and users' text
        log_level="error",
        server_header=False,
        proxy_headers=False,
        limit_concurrency=MOST_CONNECTIONS,
        h11_max_incomplete_event_size=MOST_BYTES,
        timeout_graceful_shutdown=5,
    )
    try:
        with _listen(settings) as listener:
            engine.warm_up()
            host, port = listener.getsockname()[:2]
            address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
            served = bases[0].path if len(bases) == 1 else f"{len(bases)} bases"
            progress.notice(f"Serving {served} ({engine.directions}) at {address}  Ctrl+C stops it.")
            uvicorn.Server(config).run([listener])
    finally:
        engine.close()
