"""What the writers of documents share: suggestions, counts and the check of languages."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from .language_tags import LanguageMismatch, same_language
from .records import MAX_CHARACTERS, NOT_XML, SURROGATE, tidy


@dataclass(frozen=True)
class Suggestion:
    text: str
    confidence: float


Translate = Callable[[list[str]], list[Suggestion | None]]


@dataclass
class Filled:
    """Counts of units. `left` were translated already, or locked; `withheld` are still empty."""

    filled: int = 0
    withheld: int = 0
    left: int = 0
    notices: list[str] = field(default_factory=list)


@dataclass
class FillRequest:
    """One document on its way through a translator."""

    name: str
    translate: Translate
    source: str
    target: str
    retag: bool
    result: Filled = field(default_factory=Filled)

    def suggest(self, texts: Iterable[str]) -> dict[str, Suggestion]:
        """Translate each distinct text once. A suggestion keeps the white space around its source."""
        cores = {text: tidy(text) for text in texts}
        asked = list(dict.fromkeys(filter(_is_translatable, cores.values())))
        answers = dict(zip(asked, self.translate(asked) if asked else [], strict=True))
        suggestions = {}
        for text, core in cores.items():
            answer = answers.get(core)
            if answer and answer.text.strip() and not _added_controls(core, answer.text):
                before, after = text[: len(text) - len(text.lstrip())], text[len(text.rstrip()) :]
                suggestions[text] = Suggestion(before + answer.text.strip() + after, answer.confidence)
        return suggestions

    def withhold(self, line: int, why: str | None = None) -> None:
        self.result.withheld += 1
        if why:
            self.result.notices.append(f"{self.name}, line {line}: left empty, as {why}")

    def check_languages(self, source: str | None, target: str | None) -> tuple[bool, bool]:
        """Whether the document's source and target tags must be replaced. Refuses unless retagging."""
        other_source = bool(source and not same_language(source, self.source))
        other_target = bool(target and not same_language(target, self.target))
        if (other_source or other_target) and not self.retag:
            problem = f"asks for {source or self.source} to {target or self.target}"
            remedy = "use another base, or --retag to fill it and change its tags"
            raise LanguageMismatch(f"{problem}, but the base gives {self.source} to {self.target}; {remedy}", self.name)
        return other_source, other_target


def _is_translatable(text: str) -> bool:
    return 0 < len(text) < MAX_CHARACTERS and not SURROGATE.search(text)


def _added_controls(source: str, translation: str) -> bool:
    return bool(Counter(NOT_XML.findall(translation)) - Counter(NOT_XML.findall(source)))


def confidence_note(confidence: float) -> str:
    return f"Calque: confidence {confidence:.2f}"
