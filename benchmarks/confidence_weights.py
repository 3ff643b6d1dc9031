"""Fits the confidence of a base that is too small to be tuned, for a target with spaces, and prints the weights.

They are fitted to six small projects in two languages, each with and without the background, on their new strings.
"""

from collections.abc import Iterator

from kb import KnowledgeBase
from kb.decode.ranked import Ranking
from kb.grammar.rules.decoder_input import apply_constraints
from kb.learn.tuning.expected_bleu import calibrate
from kb.writing.sentences import LONGEST

from .running import folder
from .small_projects import FITTED_ON, base_of, project

LANGUAGES = ("de", "ru")
STRINGS = 150
"""Of each project."""


def ranked(references: list[str]) -> Iterator[Ranking]:
    """Adds each string's reference to the list before it yields its ranking."""
    for language in LANGUAGES:
        for name in FITTED_ON:
            pairs = project(name, language).new[:STRINGS]
            for background in (False, True):
                with (
                    KnowledgeBase(base_of(name, language, folder(), background)) as base,
                    base._translating() as engine,
                ):
                    sentences = engine.analyser.analyse([source for source, _ in pairs])
                    for sentence, (_, reference) in zip(sentences, pairs, strict=True):
                        if 0 < len(sentence) <= LONGEST:
                            references.append(reference)
                            yield from engine.rank([apply_constraints(sentence, engine.rulebook)])


def main() -> None:
    references: list[str] = []
    for weights in calibrate(ranked(references), references):
        print({name: round(weight, 2) for name, weight in weights.items()})


if __name__ == "__main__":
    main()
