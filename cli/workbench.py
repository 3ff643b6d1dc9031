"""The commands that measure a grammar against a user's own text."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option, Typer

from kb import ReadOptions

from . import options as o
from .output import as_json, counted, opened, plain, show, show_rows, tell, write_lines

if TYPE_CHECKING:
    from kb import Regression

app = Typer()
_LISTED = 20


@app.command()
def regress(
    kb: o.Base,
    file: Annotated[
        Path,
        Argument(
            help="A source a line, then its accepted translation and ideal ones, with tabs between.", readable=False
        ),
    ],
    accept: Annotated[bool, Option("--accept", help="Record today's translations as the accepted ones.")] = False,
    parser: o.Parser = None,
    json: o.AsJson = False,
) -> None:
    """Show which of your own sentences are no longer translated as you accepted, and why. Exit 1 if any is."""
    with opened(kb, parser) as base:
        results = base.regress(file, accept=accept)
    notable = [each for each in results if each.state != "same"]
    differing = sum(each.state == "differs" for each in results)
    if json:
        write_lines(as_json(plain(each) | {"is_ideal": each.is_ideal}) for each in notable)
    else:
        for each in notable:
            _show_regression(each)
    summary = f"{counted(len(results), 'sentence')}: {differing:,} changed, {len(notable) - differing:,} new"
    if with_ideals := [each.is_ideal for each in results if each.ideals]:
        summary += f"; {sum(with_ideals):,} of {len(with_ideals):,} ideal"
    (tell if json else show)(f"{summary}.")
    if notable:
        tell(f"Accepted them in {file}." if accept else "--accept records today's translations.")
    if differing and not accept:
        raise Exit(1)


def _show_regression(found: "Regression") -> None:
    show(f"line {found.line}: {found.source}")
    if found.accepted:
        show(f"  accepted  {found.accepted}" + "   (ideal)" * (found.accepted in found.ideals))
    show(f"  {'now' if found.accepted else 'new':<8}  {found.translation}" + "   (ideal)" * found.is_ideal)
    for cause in found.causes:
        show(f"  {'without' if cause.disabled else 'through':<8}  [{cause.id}] {cause.notation}   ({cause.origin})")


@app.command()
@o.reads_files(*o.ALL_BUT_LANGUAGES)
def coverage(
    kb: o.Base,
    file: Annotated[Path, Argument(help="Text, or any document that `translate` fills.", readable=False)],
    limit: Annotated[
        int | None, Option(min=0, max=10**9, help="List this many words and sentences: 20, or in JSON all. 0 for all.")
    ] = None,
    parser: o.Parser = None,
    json: o.AsJson = False,
    *,
    options: ReadOptions,
) -> None:
    """Say how much of a text the base can translate, which words it lacks, and what to teach it first."""
    with opened(kb, parser) as base:
        found = base.coverage(file, options=options)
    most = (_LISTED if limit is None and not json else limit) or None
    unknown, lessons = list(found.unknown.items())[:most], found.lessons[:most]
    if json:
        shares = {"word_share": round(found.word_share, 4), "sentence_share": round(found.sentence_share, 4)}
        print(as_json(plain(found._replace(unknown=dict(unknown), lessons=lessons)) | shares))
        return
    show(f"words      {found.word_share:.1%} known ({found.known_words:,} of {found.words:,})")
    show(
        f"sentences  {found.sentence_share:.1%} with no unknown word ({found.known_sentences:,} of {found.sentences:,})"
    )
    if unknown:
        show()
        show("Unknown words")
        show_rows((f"  {times:,}×", word) for word, times in unknown)
    if lessons:
        show()
        show("Teach these first")
        show_rows((f"  line {each.line}" if each.line else "", each.source) for each in lessons)
    if len(unknown) < len(found.unknown) or len(lessons) < len(found.lessons):
        tell(f"These are the first {most}; --limit 0 shows all.")
