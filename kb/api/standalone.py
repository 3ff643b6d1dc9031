"""Work that needs no base: aligning a file, and training a parser."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..analysis.example import Link
from ..analysis.lang import language_for
from ..files import FilePath
from ..formats.language_tags import DEFAULT_SOURCE, DEFAULT_TARGET
from ..formats.records import ReadOptions
from ..progress import SILENT, Progress
from .base import analyser_for
from .importing import encoder_for

if TYPE_CHECKING:
    from ..analysis.parse.training import ParserScores


class Alignment(NamedTuple):
    """`links` pair positions in the two lists of words, from 0. All is empty for a line that was skipped."""

    source: tuple[str, ...] = ()
    target: tuple[str, ...] = ()
    links: tuple[Link, ...] = ()
    brackets: str = ""


class Standalone:
    @staticmethod
    def align(
        file: FilePath,
        *,
        options: ReadOptions | None = None,
        tokenized: bool = False,
        trees: bool = False,
        parser: str | None = None,
        target_parser: str | None = None,
        aligner: str = "statistical",
        aligner_model: str | None = None,
        structure: str | None = None,
        progress: Progress = SILENT,
    ) -> list[Alignment]:
        """Link the words of each pair in a file; with `trees`, align their structure too."""
        from ..align.neural import neural_hints
        from ..align.structure import align_structure, structure_method
        from ..align.tree import format_brackets
        from ..align.words import link_words
        from ..analysis.lexicon.dictionary import default_dictionary
        from ..formats.corpus import read_in_place

        options, encoder = options or ReadOptions(), encoder_for(aligner, aligner_model)
        corpus, rows = read_in_place(file, options)
        for notice in (*corpus.notices, *corpus.skipped):
            progress.notice(str(notice))
        source = language_for(options.source or corpus.source or DEFAULT_SOURCE)
        target = language_for(options.target or corpus.target or DEFAULT_TARGET)
        analysers = (
            analyser_for(source, parser or (None if trees else "none")),
            analyser_for(target, target_parser or "none"),
        )
        method, sides = structure_method(structure, not trees or all(each.parser for each in analysers)), []
        for side, analyser in enumerate(analysers):
            language, texts = analyser.language, [(pair.source, pair.target)[side] for pair in corpus.pairs]
            progress.stage("Analysing")
            sentences = [language.from_words(text.split()) if tokenized else language.tokenize(text) for text in texts]
            sides.append(analyser.parse(sentences))
        pairs = list(zip(*sides, strict=True))
        hints = neural_hints(pairs, encoder, progress) if encoder else None
        links = link_words(
            pairs, source, target, dictionary=default_dictionary(source, target), hints=hints, progress=progress
        )

        def alignment(row: int) -> Alignment:
            (one, other), linked = pairs[row], links[row].words
            brackets = format_brackets(align_structure(one, other, linked, method), one, other) if trees else ""
            return Alignment(one.words, other.words, linked, brackets)

        return [Alignment() if row is None else alignment(row) for row in rows]

    @staticmethod
    def train_parser(
        treebank: FilePath,
        output: FilePath,
        *,
        language: str | None = None,
        dev: FilePath | None = None,
        minutes: float = 15,
        epochs: int = 30,
        progress: Progress = SILENT,
    ) -> "ParserScores":
        """Train a tagger and parser on a UD treebank, into a folder that `parser` can name."""
        from ..analysis.parse.training import train_parser

        held_out = Path(dev) if dev else None
        return train_parser(
            Path(treebank),
            Path(output),
            language=language,
            dev=held_out,
            minutes=minutes,
            epochs=epochs,
            progress=progress,
        )
