"""Starting the server, for one base or for several."""

from collections.abc import Sequence
from importlib.util import find_spec

from ..errors import CalqueError, InputError
from .served import Served


class Serving(Served):
    def serve(
        self,
        *,
        host: str = "127.0.0.1",
        port: int = 5000,
        api_key: str | None = None,
        webhook_secret: str | None = None,
        weblate_language: str | None = None,
        allowed_hosts: Sequence[str] = (),
    ) -> None:
        """Answer LibreTranslate's, Apertium's and tmserver's requests until the process is told to stop.

        Port 0 takes a free one, which a notice names. A `host` other than loopback needs an `api_key`.
        """
        serve_bases(
            [self],
            host=host,
            port=port,
            api_key=api_key,
            webhook_secret=webhook_secret,
            weblate_language=weblate_language,
            allowed_hosts=allowed_hosts,
        )


def serve_bases(
    bases: Sequence[Served],
    *,
    host: str = "127.0.0.1",
    port: int = 5000,
    api_key: str | None = None,
    webhook_secret: str | None = None,
    weblate_language: str | None = None,
    allowed_hosts: Sequence[str] = (),
) -> None:
    """As `KnowledgeBase.serve`, for bases with one source language. Each request goes to the base of its target.

    Notices go to the first base's `progress`.
    """
    from .settings import Settings

    if not bases:
        raise InputError("There is no base to serve. Name one.")
    allowed = tuple(name.lower() for name in allowed_hosts)
    settings = Settings(host, port, api_key, webhook_secret, weblate_language, allowed)
    if not all(map(find_spec, ("starlette", "uvicorn", "python_multipart", "standardwebhooks"))):
        raise CalqueError("The server needs the serve extra. In Calque's folder, run: pip install '.[serve]'")
    from .app import run

    run(bases, settings, bases[0]._progress)
