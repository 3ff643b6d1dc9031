"""What a base can learn without sentence pairs: text in one language, and Chen's starter templates."""

from collections.abc import Sequence
from importlib import resources

from ..analysis.lang import Language
from ..errors import InputError
from ..files import FilePath, display_name
from ..progress import Progress
from ..store import ngrams, templates, texts, weights
from ..store.database import Database
from ..templates.reading import read_templates
from ..writing.sentences import segments
from .preprocess import proper_words, symbols_of


def learn_text(
    db: Database, side: str, lines: Sequence[str], language: Language, progress: Progress, file: FilePath
) -> int:
    """Keep the sentences that are new, and return how many. Those of the target feed the language model."""
    known = set(texts.read(db, side))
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
    texts.add(db, side, sentences, symbols)
    return len(sentences)


def add_starter_templates(db: Database, source: Language, target: Language) -> None:
    """Give a base the starter set of its languages, once. One with pairs enough to tune on has outgrown it."""
    file = resources.files("kb.fixtures") / f"starter-{source.code}-{target.code.partition('-')[0]}.templates"
    if not file.is_file() or templates.STARTER in templates.counts(db) or weights.read(db, "ranking"):
        return
    lines = target.in_own_script(file.read_text(encoding="utf-8")).splitlines()
    templates.add_starters(db, [templates.row_of(template, source) for template, _ in read_templates(lines, file.name)])
