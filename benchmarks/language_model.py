"""Drafting with a language model: recorded, model-written drafts, served by a mock on loopback.

Arguments choose the corpora.
"""

import contextlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from sacrebleu import sentence_chrf

from kb import KnowledgeBase, LanguageModel, Progress, Translation
from kb.analysis.lang import language_for

from .common import DATA, read_tsv, table
from .mock_endpoint import MockEndpoint
from .next_release import scored
from .running import folder, learn
from .translation import ranks

CORPORA = ("weblate-en-de", "weblate-en-ru", "weblate-en-zh", "small-en-de")


class Notices(Progress):
    def __init__(self) -> None:
        self.said: list[str] = []

    def notice(self, message: str) -> None:
        self.said.append(message)


def base_of(corpus: str) -> Path:
    """Learned with no `dev`, as a user would."""
    if (path := folder() / f"language-model-{corpus}.db").exists():
        return path
    return learn(path.stem, DATA / corpus / "train.tsv", "--source", "en", "--target", corpus[-2:])[0]


def recorded(corpus: str) -> dict[str, str]:
    return dict(read_tsv(DATA / "drafts" / f"{corpus}.tsv"))


@contextlib.contextmanager
def served(path: Path, drafts: Mapping[str, str], progress: Progress | None = None) -> Iterator[KnowledgeBase]:
    """A base whose model gives these drafts. It has a new name each time, so that nothing is cached."""
    with MockEndpoint(lambda string: drafts.get(string["source"])) as mock:
        model = LanguageModel(f"recorded-{os.urandom(4).hex()}", mock.url)
        with KnowledgeBase(path, draft_model=model, progress=progress or Progress()) as base:
            yield base


def area_under_curve(confidences: Sequence[float], is_right: Sequence[bool]) -> float:
    right, wrong = (np.array(confidences)[np.array(is_right) == value] for value in (True, False))
    return float((np.sign(right[:, None] - wrong).mean() + 1) / 2)


def about_confidence(results: Sequence[Translation], references: Sequence[str]) -> dict[str, object]:
    pairs = list(zip(results, references, strict=True))
    confidences, is_right = [each.confidence for each in results], [each.translation == text for each, text in pairs]
    chrf = np.array([sentence_chrf(each.translation, [text]).score / 100 for each, text in pairs])
    quarters = np.array_split(np.array(is_right)[np.argsort(confidences, kind="stable")], 4)
    return {
        "Identical to the translator's": f"{np.mean(is_right):.0%}",
        "Area under the curve for that": f"{area_under_curve(confidences, is_right):.3f}",
        "Identical in the least and the most confident quarter": f"{quarters[0].mean():.0%}; {quarters[-1].mean():.0%}",
        "Mean confidence; mean chrF": f"{np.mean(confidences):.2f}; {chrf.mean():.2f}",
        "Spearman, confidence and chrF": np.corrcoef(ranks(np.array(confidences)), ranks(chrf))[0, 1],
    }


def refused(path: Path, sources: Sequence[str], drafts: Sequence[str]) -> str:
    """The share of some wrong drafts that the checks refuse. A few go at a time, so that each is judged alone."""
    with served(path, dict(zip(sources, drafts, strict=True))) as base:
        results = [each for at in range(0, len(sources), 19) for each in base.translate_many(sources[at : at + 19])]
    return f"{np.mean([bool(each.draft_fault) for each in results if each.draft_fault or each.drafted_by]):.0%}"


def measure(corpus: str) -> dict[str, object]:
    path, drafts, target = base_of(corpus), recorded(corpus), language_for(corpus[-2:])
    sources, references = zip(*read_tsv(DATA / corpus / "test.tsv"), strict=True)
    with KnowledgeBase(path) as base:
        alone = list(map(str, base.translate_many(sources, traced=False)))
    with served(path, drafts) as base:
        cost, results = base.draft_cost(sources), list(base.translate_many(sources))
    templates = [word.step.template for each in results if each.drafted_by for word in each.words]
    suggested = sum(bool(template) and template.origin == "suggested" for template in templates)
    some = sources[::4]
    return {
        "The chart alone": scored(alone, references, target),
        "The recorded drafts": scored([drafts[source] for source in sources], references, target),
        "Calque, given them": scored(list(map(str, results)), references, target),
        "Drafts that failed a check": f"{sum(bool(each.draft_fault) for each in results)} of {cost.strings}",
        "Refused, of other strings' drafts": refused(path, some, [drafts[each] for each in (*some[7:], *some[:7])]),
        "Refused, of copies of the source": refused(path, some, some),
        "Words that only the model gave": f"{suggested / len(templates):.0%}",
        **about_confidence(results, references),
        "Characters sent for a string": cost.characters // cost.strings,
    }


def measure_relearning(corpus: str) -> None:
    """What `relearn` finds on `dev`, for the recorded drafts and for the same with every fourth word lost."""
    drafts, test = recorded(corpus), DATA / corpus / "test.tsv"

    def weakened(draft: str) -> str:
        return " ".join(word for at, word in enumerate(draft.split(), 1) if at % 4 or not word.isalpha())

    rows = []
    for name, each in (("recorded", drafts), ("weakened", {key: weakened(text) for key, text in drafts.items()})):
        with (
            tempfile.TemporaryDirectory() as copies,
            served(Path(shutil.copy(base_of(corpus), copies)), each, notices := Notices()) as base,
        ):
            before = base.evaluate(test).bleu
            base.relearn(dev=DATA / corpus / "dev.tsv")
            rows.append((name, notices.said[-1], f"{before:.1f}", f"{base.evaluate(test).bleu:.1f}"))
    table((f"Drafts of `{corpus}`", "What `relearn` says", "BLEU before", "BLEU after"), rows)


def main(corpora: Sequence[str]) -> None:
    columns = [measure(corpus) for corpus in corpora]
    table(("", *corpora), [(name, *(column[name] for column in columns)) for name in columns[0]])
    if CORPORA[0] in corpora:
        measure_relearning(CORPORA[0])


if __name__ == "__main__":
    main(sys.argv[1:] or CORPORA)
