"""The command that serves a base to Weblate, OmegaT and other tools."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option, Typer

from . import options as o
from .output import opened, reporting

app = Typer()


@app.command()
@o.drafts
def serve(
    kb: Annotated[
        Path | None,
        Argument(metavar="[KB]", help="The base. In a project, all its languages by default.", readable=False),
    ] = None,
    host: Annotated[str, Option(metavar="ADDRESS", help="Any address but loopback needs a key.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="0 takes a free one.")] = 5000,
    api_key: Annotated[
        str | None, Option(metavar="KEY", envvar="CALQUE_API_KEY", help="What clients must give.")
    ] = None,
    webhook_secret: Annotated[
        str | None,
        Option(
            metavar="BASE64", envvar="CALQUE_WEBHOOK_SECRET", help="Learn from Weblate's webhook, signed with this."
        ),
    ] = None,
    weblate_language: Annotated[
        str | None, Option(metavar="CODE", help="The variant to learn from the webhook, such as pt_PT.")
    ] = None,
    allow_host: Annotated[
        list[str] | None, Option(metavar="NAME", help="A name by which a proxy reaches a server on loopback.")
    ] = None,
    parser: o.Parser = None,
    *,
    draft_model: o.Drafts,
) -> None:
    """Translate and learn over HTTP, in the protocols of LibreTranslate, Apertium and tmserver."""
    from kb import Project, serve_bases

    if not (kb or Project.find()):
        raise BadParameter("name the KB to serve, or run this in a project")
    with ExitStack() as stack:
        paths = [o.base_named(kb)] if kb else _bases_of_project()
        serve_bases(
            [stack.enter_context(opened(path, parser, bars=False, draft_model=draft_model)) for path in paths],
            host=host,
            port=port,
            api_key=api_key,
            webhook_secret=webhook_secret,
            weblate_language=weblate_language,
            allowed_hosts=allow_host or (),
        )


def _bases_of_project() -> list[Path]:
    from kb import Project

    with reporting() as terminal:
        project = Project(progress=terminal)
        return list(map(project.base_path, project.targets))
