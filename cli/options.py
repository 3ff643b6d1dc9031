"""The arguments and options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, BadParameter, Option

from kb import ReadOptions


class Strategy(StrEnum):
    ranked = "ranked"
    priority = "priority"


class Aligner(StrEnum):
    statistical = "statistical"
    neural = "neural"


Base = Annotated[Path, Argument(metavar="KB", help="The knowledge base.", readable=False)]
AsJson = Annotated[bool, Option("--json", help="Print JSON Lines.")]
Limit = Annotated[int, Option(min=0, max=10**9, help="Show at most this many; 0 for all.")]
Output = Annotated[Path | None, Option("--output", "-o", help="Write here instead of stdout.", readable=False)]
ChosenStrategy = Annotated[Strategy, Option(help="ranked weighs statistics and fluency; priority is Lü's rule.")]
Parsed = Annotated[bool, Option("--parsed", help="The input is Penn brackets or CoNLL-U.")]
Parser = Annotated[
    str | None, Option(metavar="NAME", help="builtin, chunker, none, or a spaCy pipeline's name or folder.")
]
TargetParser = Annotated[str | None, Option(metavar="NAME", help="A parser for the target language.")]
ChosenAligner = Annotated[Aligner, Option(help="neural adds multilingual BERT; it needs the neural extra.")]
AlignerModel = Annotated[str | None, Option(metavar="NAME", help="The neural aligner's model or its folder.")]
Dev = Annotated[
    Path | None, Option(metavar="FILE", help="Pairs to tune on, instead of a slice set aside.", readable=False)
]
Workers = Annotated[int | None, Option(min=1, max=256, help="Local processes. One a core by default.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler; needs the cluster extra.")]

_PANEL = "Reading files"
_READING: dict[str, Any] = {
    "source": Annotated[
        str | None, Option(metavar="CODE", help="Source language. en by default.", rich_help_panel=_PANEL)
    ],
    "target": Annotated[
        str | None, Option(metavar="CODE", help="Target language. zh by default.", rich_help_panel=_PANEL)
    ],
    "encoding": Annotated[
        str | None, Option(metavar="NAME", help="The files' encoding, such as gb18030.", rich_help_panel=_PANEL)
    ],
    "format": Annotated[
        str | None,
        Option(metavar="NAME", help="Their format, such as tsv, csv, tmx, po or xliff.", rich_help_panel=_PANEL),
    ],
    "separator": Annotated[str | None, Option(help="What parts a row's cells.", rich_help_panel=_PANEL)],
    "header": Annotated[bool | None, Option(help="Whether the first row names the columns.", rich_help_panel=_PANEL)],
    "quoted": Annotated[bool | None, Option(help="Whether quotation marks wrap cells.", rich_help_panel=_PANEL)],
    "source_column": Annotated[str | None, Option(help="A heading, or a number from 1.", rich_help_panel=_PANEL)],
    "target_column": Annotated[str | None, Option(help="A heading, or a number from 1.", rich_help_panel=_PANEL)],
}
LANGUAGES_AND_ENCODING = ("source", "target", "encoding")


def refuse_base_as_output(kb: Path, output: Path | None) -> None:
    if output and output.exists() and kb.exists() and output.samefile(kb):
        raise BadParameter("--output is the knowledge base itself")


def reads_files(*names: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command these reading options, or all of them, gathered in its `options` argument."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        chosen = names or tuple(_READING)

        @functools.wraps(command)
        def gathered(**arguments: Any) -> None:
            values = {name: arguments.pop(name) for name in chosen}
            for name in ("source_column", "target_column"):
                if (values.get(name) or "").isdecimal():
                    values[name] = int(values[name])
            command(**arguments, options=ReadOptions(**values))

        own = [each for each in inspect.signature(command).parameters.values() if each.name != "options"]
        added = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=_READING[name])
            for name in chosen
        ]
        gathered.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
        gathered.__annotations__ = {each.name: each.annotation for each in (*own, *added)}
        return gathered

    return decorate
