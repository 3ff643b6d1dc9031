"""The commands that translate."""

import dataclasses
import sys
from collections.abc import Iterable, Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, BadParameter, Option, Typer

from kb import ReadOptions
from kb.files import read_lines

from . import options as o
from .output import as_json, counted, opened, plain, show, show_cost, tell, write_lines
from .tracing import show_trace, summary, trace_json

if TYPE_CHECKING:
    from kb import KnowledgeBase, Message, Translation

_NAMED_UNKNOWN = 30

Context = Annotated[str | None, Option(metavar="TEXT", help="The msgctxt, unit id or key that TEXT stands under.")]
Category = StrEnum("Category", "zero one two few many other")
Plural = Annotated[Category | None, Option(help="The plural form that is wanted, by its CLDR category.")]

app = Typer()


@app.command()
@o.reads_files(*o.ALL_BUT_LANGUAGES)
@o.drafts
def translate(
    kb: o.Base,
    texts: Annotated[list[str] | None, Argument(metavar="TEXT", help="Without any, read --input or stdin.")] = None,
    file: Annotated[
        Path | None, Option("--input", "-i", help="Text, or a document or a folder of them to fill.", readable=False)
    ] = None,
    output: o.Output = None,
    strategy: o.ChosenStrategy = o.Strategy.ranked,
    parsed: o.Parsed = False,
    nbest: Annotated[int, Option(min=1, max=50, help="Give this many translations, the best first.")] = 1,
    min_confidence: Annotated[float, Option(min=0, max=1, help="Withhold a translation below this.")] = 0,
    retag: Annotated[bool, Option("--retag", help="Fill a document that asks for another language.")] = False,
    redraft: Annotated[
        bool, Option("--redraft", help="Also replace a document's translations that are marked for review.")
    ] = False,
    context: Context = None,
    plural: Plural = None,
    parser: o.Parser = None,
    workers: o.Workers = None,
    json: o.AsJson = False,
    dry_run: o.DryRun = False,
    *,
    draft_model: o.Drafts,
    options: ReadOptions,
) -> None:
    """Translate text, a line out for each line in, or fill in a document."""
    from kb import Message

    if texts and file:
        raise BadParameter("give TEXT or --input, not both")
    if (context or plural) and not texts:
        raise BadParameter("--context and --plural are for TEXT; a document gives its own")
    o.refuse_base_as_output(kb, output)
    settings: dict[str, Any] = {"strategy": strategy, "min_confidence": min_confidence}
    with opened(
        kb, parser, bars=bool(output) or not sys.stdout.isatty(), draft_model=draft_model, workers=workers
    ) as base:
        base.languages()  # refuse a missing base before waiting for input
        if not texts and not parsed and _is_document(base, file, options):
            if json or nbest > 1:
                raise BadParameter("--json and --nbest are for text; add --format text to read this file line by line")
            if dry_run:
                return show_cost(base.document_cost(file or "-", output, retag=retag, redraft=redraft, options=options))
            filled = base.translate_document(
                file or "-", output, retag=retag, redraft=redraft, options=options, **settings
            )
            count = counted(filled.filled, "unit")
            tell(f"Filled {count}, withheld {filled.withheld:,}, left {filled.left:,} as they were.")
            return
        if redraft:
            raise BadParameter("--redraft is for a document or a folder, given with --input")
        messages = [Message(text, context, plural) for text in texts or ()]
        if dry_run:
            return show_cost(base.draft_cost(messages or read_lines(file or "-", options.encoding, tell)), json)
        settings |= {"nbest": nbest, "parsed": parsed, "traced": json, "assessed": json}
        unknown: dict[str, None] = {}
        write_lines(_lines(_results(base, messages, file, options, settings), json, nbest, unknown), output)
    if unknown and not json:
        rest = f" and {len(unknown) - _NAMED_UNKNOWN:,} more" if len(unknown) > _NAMED_UNKNOWN else ""
        tell(f"Unknown, so copied: {', '.join(list(unknown)[:_NAMED_UNKNOWN])}{rest}")


def _is_document(base: "KnowledgeBase", file: Path | None, options: ReadOptions) -> bool:
    if options.format:
        return options.format.lower() not in ("text", "txt")
    return file is not None and base.is_document(file)


def _results(
    base: "KnowledgeBase",
    texts: "list[Message]",
    file: Path | None,
    options: ReadOptions,
    settings: dict[str, Any],
) -> "Iterable[Translation]":
    if texts:
        return base.translate_many(texts, **settings)
    if file is None and sys.stdin.isatty() and not settings["parsed"]:
        tell(f"Type a sentence a line. {'Ctrl+Z, Enter' if sys.platform == 'win32' else 'Ctrl+D'} ends.")
        return (result for line in sys.stdin for result in base.translate_many([line.rstrip("\n")], **settings))
    return base.translate_file(file or "-", encoding=options.encoding, **settings)


def _lines(results: "Iterable[Translation]", json: bool, nbest: int, unknown: dict[str, None]) -> Iterator[str]:
    """The lines to print. Unknown words are added to `unknown`."""
    for number, result in enumerate(results):
        unknown.update(dict.fromkeys(result.unknown))
        if json:
            yield as_json(summary(result))
            continue
        if number and nbest > 1:
            yield ""
        for text in (result.translation, *result.alternatives):
            # A stored translation may have been wrapped over several lines.
            yield text if "\n" in result.source else text.replace("\r\n", " ").replace("\n", " ")


@app.command()
@o.drafts
def explain(
    kb: o.Base,
    text: Annotated[str, Argument(help="A sentence.")],
    strategy: o.ChosenStrategy = o.Strategy.ranked,
    parsed: o.Parsed = False,
    rivals: Annotated[int, Option(min=0, help="How many rivals to show at each step.")] = 2,
    examples: Annotated[int, Option(min=0, help="How many examples to show at each step.")] = 2,
    why_not: Annotated[str | None, Option(metavar="ID", help="Say instead why this template was not used.")] = None,
    context: Context = None,
    plural: Plural = None,
    parser: o.Parser = None,
    json: o.AsJson = False,
    dry_run: o.DryRun = False,
    *,
    draft_model: o.Drafts,
) -> None:
    """Show the tree, the template at each node, its rivals, why it won, and the examples behind it."""
    from kb import Message

    with opened(kb, parser, draft_model=draft_model) as base:
        message = Message(text, context, plural)
        if dry_run:
            return show_cost(base.draft_cost([message]), json)
        answer = None if why_not is None else base.why_not(why_not, message, strategy=strategy, parsed=parsed)
        result = base.explain(message, strategy=strategy, parsed=parsed)
    if json:
        print(as_json(trace_json(result) | ({"why_not": plain(answer)} if answer else {})))
    elif answer:
        for line in (result.source, result.translation, *result.trees, ""):
            show(line)
        show(f"[{answer.template.id}] {answer.template.notation}")
        show(str(answer))
    else:
        show_trace(result, rivals, examples)


@app.command()
@o.reads_files(*o.ALL_BUT_LANGUAGES)
@o.drafts
def evaluate(
    kb: o.Base,
    file: Annotated[Path, Argument(help="Sources with their reference translations.", readable=False)],
    strategy: o.ChosenStrategy = o.Strategy.ranked,
    grades: Annotated[
        Path | None, Option(metavar="FILE", help="A person's grade for each word, for SWS.", readable=False)
    ] = None,
    parser: o.Parser = None,
    workers: o.Workers = None,
    json: o.AsJson = False,
    dry_run: o.DryRun = False,
    *,
    draft_model: o.Drafts,
    options: ReadOptions,
) -> None:
    """Score translations against references: BLEU, chrF, and Chen's measures."""
    with opened(kb, parser, draft_model=draft_model, workers=workers) as base:
        if dry_run:
            return show_cost(base.evaluation_cost(file, options=options), json)
        graded = {"sws": base.word_sense_score(grades)} if grades else {}
        scores = base.evaluate(file, strategy=strategy, options=options)
    if json:
        print(as_json(dataclasses.asdict(scores) | graded | {"strategy": strategy}))
        return
    show(f"BLEU         {scores.bleu:.1f}")
    show(f"chrF         {scores.chrf:.1f}")
    show(f"DWO          {scores.dwo:.2f}")
    show(f"key strokes  {scores.key_strokes:.2f}")
    if graded:
        show(f"SWS          {graded['sws']:.2f}")
    show(f"{counted(scores.sentences, 'sentence')}, {strategy}; {scores.signature}")
