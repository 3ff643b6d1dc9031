"""The commands that learn."""

import dataclasses
import tempfile
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, BadParameter, Option, Typer

from kb import ReadOptions

from . import options as o
from .output import as_json, counted, opened, reporting, show, show_cost, tell
from .tracing import show_trace

if TYPE_CHECKING:
    from kb import ImportReport

_NAMED_SKIPS = 20

app = Typer()
parser_app = Typer(help="Make a parser.", no_args_is_help=True)


@app.command()
def demo(
    kb: Annotated[Path | None, Argument(metavar="KB", help="Keep the base here.", readable=False)] = None,
    parser: o.Parser = None,
) -> None:
    """Learn the starter corpus, translate sentences that it has not seen, and show one trace."""
    with tempfile.TemporaryDirectory() as folder, opened(kb or Path(folder, "demo.db"), parser) as base:
        report, results = base.demo()
    pairs = report.learned + report.known
    show(f"Learned {report.templates:,} templates from {pairs} model-written pairs. None of these is among them:")
    show()
    width = max(len(result.source) for result in results)
    for result in results:
        show(f"  {result.source:{width}}  {result.translation}")
    show()
    show_trace(results[0], rivals=1, examples=1)
    show()
    show("Try next:")
    name = kb or "demo.db"
    steps = [
        'translate {} "Mary closed the door."',
        'correct {} "He opened the door." "他推开了门。"',
        "browse {}",
        "import {} your-memory.tmx",
    ]
    for step in steps if kb else ["demo {}", *steps]:
        show(f"  calque {step.format(name)}")


@app.command("import")
@o.reads_files()
@o.drafts
@o.learns
def import_(
    kb: o.Base,
    files: Annotated[
        list[Path] | None, Argument(metavar="FILE", help="Files or folders of pairs; - is stdin.", readable=False)
    ] = None,
    parallel: Annotated[
        tuple[Path, Path] | None,
        Option(metavar="SOURCE_FILE TARGET_FILE", help="Two line-parallel files.", readable=False),
    ] = None,
    source_text: Annotated[
        Path | None, Option(metavar="FILE", help="Text in the source language alone.", readable=False)
    ] = None,
    target_text: Annotated[
        Path | None, Option(metavar="FILE", help="Text in the target language alone.", readable=False)
    ] = None,
    dictionary: Annotated[
        Path | None, Option(metavar="FILE", help="Words and their translations.", readable=False)
    ] = None,
    background: Annotated[
        bool, Option("--background", help="The pairs are from other products: they fill gaps, and give way to yours.")
    ] = False,
    accept: Annotated[
        bool, Option("--accept", help="Learn even Calque's unchanged drafts, and translations whose source changed.")
    ] = False,
    parser: o.Parser = None,
    json: o.AsJson = False,
    *,
    draft_model: o.Drafts,
    learning: dict[str, Any],
    options: ReadOptions,
) -> None:
    """Learn from sentence pairs, from text in one language, or from a dictionary."""
    if not (files or parallel or source_text or target_text or dictionary):
        raise BadParameter("name a file of pairs, or give --parallel, --source-text, --target-text or --dictionary")
    with opened(kb, parser, draft_model=draft_model) as base:
        report = base.import_files(
            *files or (),
            parallel=parallel,
            source_text=source_text,
            target_text=target_text,
            dictionary=dictionary,
            options=options,
            background=background,
            accept=accept,
            **learning,
        )
    _report(report, json)


@app.command()
@o.drafts
@o.learns
def relearn(
    kb: o.Base,
    parser: o.Parser = None,
    dry_run: o.DryRun = False,
    json: o.AsJson = False,
    *,
    draft_model: o.Drafts,
    learning: dict[str, Any],
) -> None:
    """Align, extract and tune afresh from all the examples, keeping every edit."""
    with opened(kb, parser, draft_model=draft_model) as base:
        if dry_run:
            return show_cost(base.relearning_cost(dev=learning["dev"]), json)
        report = base.relearn(**learning)
    _report(report, json)


def _report(report: "ImportReport", json: bool) -> None:
    if json:
        print(as_json(dataclasses.asdict(report)))
        return
    reasons: Counter[str] = Counter()
    for skipped in report.skipped:
        reasons[skipped.reason] += 1
        if reasons[skipped.reason] <= _NAMED_SKIPS:
            tell(str(skipped))
    if max(reasons.values(), default=0) > _NAMED_SKIPS:
        tell("More were skipped for the same reasons; --json names them all.")
    if report.sentences or report.senses:
        show(f"Added {counted(report.sentences, 'sentence')} of text and {counted(report.senses, 'dictionary sense')}.")
    notes = []
    if report.known:
        notes.append(f"{report.known:,} known already")
    if report.replaced:
        notes.append(f"{counted(report.replaced, 'older translation')} replaced")
    why = "; ".join(f"{reason}: {number:,}" for reason, number in reasons.most_common())
    notes.append(f"skipped {len(report.skipped):,}" + (f" ({why})" if why else ""))
    if report.learned or report.known or not (report.sentences or report.senses):
        show(f"Learned {counted(report.learned, 'pair')}, {', '.join(notes)}.")
    tuned = " Its weights were tuned." if report.tuned else ""
    show(f"The base holds {counted(report.templates, 'template')}.{tuned}")


@app.command()
def reverse(
    kb: o.Base,
    new_kb: Annotated[Path, Argument(metavar="NEW_KB", help="The base to make.", readable=False)],
    parser: o.Parser = None,
    workers: o.Workers = None,
) -> None:
    """Make a base with the same knowledge in the other direction."""
    with opened(kb) as base:
        info = base.reverse(new_kb, parser=parser, workers=workers)
    show(f"{new_kb} translates {info.source} to {info.target}, from {counted(info.examples, 'pair')}.")


@app.command()
@o.reads_files()
@o.aligns
def align(
    file: Annotated[Path, Argument(help="Sentence pairs; - is stdin.", readable=False)],
    tokenized: Annotated[bool, Option("--tokenized", help="Spaces already part the words.")] = False,
    trees: Annotated[bool, Option("--trees", help="Print bilingual brackets instead of links.")] = False,
    parser: o.Parser = None,
    json: o.AsJson = False,
    *,
    aligning: dict[str, Any],
    options: ReadOptions,
) -> None:
    """Print each pair's word links as i-j, counted from 0."""
    from kb import KnowledgeBase

    with reporting() as progress:
        found = KnowledgeBase.align(
            file, options=options, tokenized=tokenized, trees=trees, parser=parser, progress=progress, **aligning
        )
    for each in found:
        if json:
            print(as_json(each))
        else:
            show(each.brackets if trees else " ".join(f"{i}-{j}" for i, j in each.links))


@parser_app.command()
def train(
    treebank: Annotated[Path, Argument(help="A CoNLL-U file, or a folder of them.", readable=False)],
    output: Annotated[Path, Option("--output", "-o", metavar="FOLDER", help="Where the parser goes.", readable=False)],
    language: Annotated[str | None, Option(metavar="CODE", help="By default, taken from the file's name.")] = None,
    dev: Annotated[Path | None, Option(metavar="FILE", help="A treebank to score on.", readable=False)] = None,
    minutes: Annotated[float, Option(min=0, help="Stop after this much processor time.")] = 15,
    epochs: Annotated[int, Option(min=1, help="Stop after this many passes.")] = 30,
) -> None:
    """Train a tagger and parser on a Universal Dependencies treebank."""
    from kb import KnowledgeBase

    with reporting() as progress:
        scores = KnowledgeBase.train_parser(
            treebank, output, language=language, dev=dev, minutes=minutes, epochs=epochs, progress=progress
        )
    held_out = counted(scores.sentences, "held-out sentence")
    show(f"Tags {scores.tags:.1f}, UAS {scores.uas:.1f}, LAS {scores.las:.1f} on {held_out}.")
    show(f"Use it with --parser {output}")
