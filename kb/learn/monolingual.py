"""Learns from text in one language."""

from collections.abc import Sequence

from ..analysis.analyser import Analyser
from ..errors import InputError
from ..files import FilePath, display_name
from ..progress import Progress
from ..store import ngrams, texts
from ..store.database import Database
from ..translate.segments import segments
from .analysing import proper_words, symbols_of


def learn_text(
    db: Database, side: str, lines: Sequence[str], analyser: Analyser, progress: Progress, file: FilePath
) -> int:
    """Keep the sentences that are new, and return how many. Those of the target feed the language model."""
    language, known = analyser.language, set(texts.read(db, side))
    if not any(line.strip() for line in lines):
        raise InputError("holds no text. Give a sentence or a paragraph a line.", display_name(file))
    sentences = []
    for line in progress.track(f"Reading {side} text", lines, len(lines)):
        whole = language.tokenize(line.strip())
        for _, sentence in segments(whole, language) if whole.words else ():
            if sentence.text not in known:
                known.add(sentence.text)
                sentences.append(sentence)
    symbols: list[tuple[str, ...]] = [()] * len(sentences)
    if side == "target":
        proper = proper_words(sentences) if language.spaced else set()
        for number, units in enumerate(map(language.units, sentences)):
            symbols[number] = symbols_of(
                units, [at for at in range(len(units)) if units.is_placeholder(at)], language, proper
            )
        ngrams.add(db, symbols)
    texts.add(db, side, zip(sentences, symbols, strict=True))
    return len(sentences)
