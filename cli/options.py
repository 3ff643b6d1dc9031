"""The arguments and options that several commands share."""

import functools
import inspect
import os
import re
from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, BadParameter, Context, Option

from kb import InputError, LanguageModel, ReadOptions

from .output import reporting

_CODE = re.compile(r"[A-Za-z]{2,3}(?:[-_@][A-Za-z0-9]+)*")
_THREAD_SETTINGS = (
    *(f"{library}_NUM_THREADS" for library in ("OMP", "OPENBLAS", "MKL", "BLIS", "RAYON")),
    "VECLIB_MAXIMUM_THREADS",
)
"""The variables that limit threads. Calque itself follows OMP_NUM_THREADS, and tokenizers follow Rayon's."""


class Strategy(StrEnum):
    ranked = "ranked"
    priority = "priority"


class Aligner(StrEnum):
    statistical = "statistical"
    neural = "neural"


def _limit_threads(context: Context, workers: int | None) -> int | None:
    """With one worker, every library keeps to one thread until the command ends. None of them is loaded yet."""
    if workers == 1:
        for name in _THREAD_SETTINGS:
            before, os.environ[name] = os.environ.get(name), "1"
            context.call_on_close(functools.partial(_restore, name, before))
    return workers


def _restore(name: str, value: str | None) -> None:
    if value is None:
        os.environ.pop(name, None)
    else:
        os.environ[name] = value


Command = Callable[..., None]


def base_named(given: Path) -> Path:
    """One of the project's languages stands for its base, brought up to date, unless a file has that name."""
    from kb import Project

    is_projects = given.suffix == ".db" and given.absolute().parent.name == ".calque"
    if not (is_projects or (_CODE.fullmatch(str(given)) and not given.is_file())):
        return given
    if not (root := Project.find(given.absolute().parent)) or (is_projects and root != given.resolve().parents[1]):
        return given
    with reporting() as terminal:
        project = Project(root, progress=terminal)
        try:
            language = project.language(given.stem)
        except InputError:
            if is_projects or len(re.split("[-_@]", given.stem)[0]) > 2:  # it may well name a new base
                return given
            raise
        return project.base_path(language)


_BASE = "The knowledge base, or one of the project's languages."
Base = Annotated[Path, Argument(metavar="KB", help=_BASE, readable=False, callback=base_named)]
AsJson = Annotated[bool, Option("--json", help="Print JSON Lines.")]
Limit = Annotated[int, Option(min=0, max=10**9, help="Show at most this many; 0 for all.")]
Output = Annotated[Path | None, Option("--output", "-o", help="Write here instead of stdout.", readable=False)]
ChosenStrategy = Annotated[Strategy, Option(help="ranked weighs statistics and fluency; priority is Lü's rule.")]
Parsed = Annotated[bool, Option("--parsed", help="The input is Penn brackets or CoNLL-U.")]
Parser = Annotated[
    str | None, Option(metavar="NAME", help="builtin, chunker, none, or a spaCy pipeline's name or folder.")
]
DraftModel = Annotated[
    str | None,
    Option(
        metavar="NAME|FOLDER|none", help="A pretrained translator (the neural extra), or a model at --draft-endpoint."
    ),
]
Drafts = str | LanguageModel | None
"""What `drafts` gives a command, and what `KnowledgeBase` takes as its `draft_model`."""
DryRun = Annotated[bool, Option("--dry-run", help="Say how much would be sent to the endpoint, and do nothing.")]
Workers = Annotated[
    int | None,
    Option(min=1, max=256, callback=_limit_threads, help="Local processes. One a core by default; 1 uses one core."),
]

_ALIGNING: dict[str, Any] = {
    "target_parser": Annotated[str | None, Option(metavar="NAME", help="A parser for the target language.")],
    "aligner": Annotated[Aligner, Option(help="neural adds multilingual BERT; it needs the neural extra.")],
    "aligner_model": Annotated[str | None, Option(metavar="NAME", help="The neural aligner's model or its folder.")],
    "structure": Annotated[
        str | None,
        Option(metavar="METHOD", help="How phrases are paired: bracketing (Lü), or with two parsers coupling (Kaji)."),
    ],
}
_LEARNING: dict[str, Any] = {
    "dev": Annotated[
        Path | None, Option(metavar="FILE", help="Pairs to tune on, instead of a slice set aside.", readable=False)
    ],
    **_ALIGNING,
    "workers": Workers,
    "scheduler": Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler; needs the cluster extra.")],
}
_DRAFTING: dict[str, Any] = {
    "draft_model": DraftModel,
    "draft_endpoint": Annotated[
        str | None,
        Option(
            metavar="URL",
            help="Send strings to this OpenAI-compatible endpoint, or to CALQUE_DRAFT_ENDPOINT; needs the llm extra. "
            "Its key is CALQUE_DRAFT_KEY.",
        ),
    ],
    "draft_instructions": Annotated[
        str | None, Option(metavar="TEXT", help="What the model at the endpoint should know of the project's style.")
    ],
    "draft_timeout": Annotated[
        float | None,
        Option(
            metavar="SECONDS", envvar="CALQUE_DRAFT_TIMEOUT", help="How long to wait for its reply. 180 by default."
        ),
    ],
}
_DEFAULTS = {"aligner": Aligner.statistical, "dry_run": False, "json": False}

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
ALL_BUT_LANGUAGES = tuple(name for name in _READING if name not in ("source", "target"))


def refuse_base_as_output(kb: Path, output: Path | None) -> None:
    if output and output.exists() and kb.exists() and output.samefile(kb):
        raise BadParameter("--output is the knowledge base itself")


def reads_files(*names: str) -> Callable[[Command], Command]:
    """Give a command these reading options, or all of them, gathered in its `options` argument."""
    return lambda command: gathering(command, "options", {name: _READING[name] for name in names or _READING}, _read)


def aligns(command: Command) -> Command:
    """Give a command the options for aligning, as keyword arguments for the API in its `aligning` argument."""
    return gathering(command, "aligning", _ALIGNING, dict)


def learns(command: Command) -> Command:
    """Give a command the options for learning, as keyword arguments for the API in its `learning` argument."""
    return gathering(command, "learning", _LEARNING, dict)


def drafts(command: Command) -> Command:
    """Give a command the options that choose a draft model, gathered in its `draft_model` argument."""
    return gathering(command, "draft_model", _DRAFTING, _chosen_model)


def _chosen_model(values: dict[str, Any]) -> Drafts:
    name, endpoint, instructions, timeout = values.values()
    if endpoint is None and instructions is None and timeout is None:
        return name
    return LanguageModel(name, endpoint, instructions, LanguageModel.timeout if timeout is None else timeout)


def _read(values: dict[str, Any]) -> ReadOptions:
    for name in ("source_column", "target_column"):
        if (values.get(name) or "").isdecimal():
            values[name] = int(values[name])
    return ReadOptions(**values)


def gathering(
    command: Command, argument: str, declared: dict[str, Any], gather: Callable[[dict[str, Any]], object]
) -> Command:
    """Show Typer the `declared` options in place of one argument, which gets what `gather` makes of their values."""

    @functools.wraps(command)
    def gathered(**arguments: Any) -> None:
        arguments[argument] = gather({name: arguments.pop(name) for name in declared})
        command(**arguments)

    own = [each for each in inspect.signature(command).parameters.values() if each.name != argument]
    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=_DEFAULTS.get(name), annotation=annotation)
        for name, annotation in declared.items()
    ]
    gathered.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
    gathered.__annotations__ = {each.name: each.annotation for each in (*own, *added)}
    return gathered
