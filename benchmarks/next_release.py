"""The next-release job: learn an old release's strings, and draft those that a later one added.

Arguments choose the languages. Adapting takes most of the time, and is kept in CALQUE_BENCHMARKS.
"""

import shutil
import sys
import time
from collections.abc import Sequence

import numpy as np
from rapidfuzz import fuzz, process
from sacrebleu import sentence_chrf

from kb import KnowledgeBase, Translation
from kb.analysis.lang import Language, language_for
from kb.draft.adapted import Adapted, model_folder
from kb.draft.adapting import adapt
from kb.draft.pretrained import inspect
from kb.learn.metrics import score
from kb.progress import SILENT

from .common import DATA, read_tsv, table
from .running import folder, learn
from .translation import ranks

LANGUAGES = ("de", "fr", "es", "ru", "zh")
MODEL, MODEL_KNOWS = "google-t5/t5-small", ("de", "fr")
WITH_MODEL = "Calque with the adapted model"
ENGLISH = language_for("en")


def fuzzy_matches(sources: Sequence[str], memory: Sequence[tuple[str, str]]) -> list[str]:
    stored = [source for source, _ in memory]
    return [memory[process.extractOne(source, stored, scorer=fuzz.ratio)[2]][1] for source in sources]


def model_alone(model: Adapted, sources: Sequence[str]) -> list[str]:
    """The model's best drafts, with the masking and the cutting into sentences that it has under Calque."""
    texts = [[source[start:end] for start, end in ENGLISH.split_sentences(source)] for source in sources]
    drafts = iter(model.drafts([sentence for text in texts for sentence in text]))
    return [" ".join(best.text for _ in text for best in next(drafts)[:1]) for text in texts]


def forget_drafts(model: Adapted) -> None:
    (model_folder(model.key) / "drafts.db").unlink(missing_ok=True)


def scored(translations: Sequence[str], references: Sequence[str], target: Language) -> str:
    found = score(translations, references, target)
    return f"{found.bleu:.1f} / {found.chrf:.1f}"


def about_the_mix(results: Sequence[Translation], references: Sequence[str]) -> dict[str, object]:
    """Where the words came from, and how well confidence foretells chrF."""
    pairs = zip(results, references, strict=True)
    chrf = np.array([sentence_chrf(each.translation, [reference]).score / 100 for each, reference in pairs])
    confidences = np.array([each.confidence for each in results])
    templates = [word.step.template for each in results for word in each.words]
    suggested = sum(bool(template) and template.origin == "suggested" for template in templates)
    return {
        "Words from suggested templates": f"{suggested / len(templates):.0%}",
        "Mean confidence; mean chrF": f"{confidences.mean():.2f}; {chrf.mean():.2f}",
        "Spearman, confidence and chrF": np.corrcoef(ranks(confidences), ranks(chrf))[0, 1],
    }


def measure(code: str) -> tuple[dict[str, object], dict[str, object]]:
    """The scores of each system, and the other figures of the mix."""
    corpus, target = DATA / f"weblate-en-{code}", language_for(code)
    memory, (sources, references) = read_tsv(corpus / "train.tsv"), zip(*read_tsv(corpus / "test.tsv"), strict=True)
    plain, _ = learn(f"next-release-{code}", corpus / "train.tsv", "--source", "en", "--target", code)
    with KnowledgeBase(plain) as base:
        outputs = {
            "The closest fuzzy match": fuzzy_matches(sources, memory),
            "Calque": [each.translation for each in base.translate_many(sources, traced=False)],
        }
    others: dict[str, object] = {}
    if code in MODEL_KNOWS:
        pretrained = inspect(MODEL, "en", code)
        outputs["The model as it comes"] = model_alone(adapt(pretrained, [], ENGLISH, target, SILENT), sources)
        with KnowledgeBase(plain, draft_model=MODEL) as base:
            outputs["Calque with the model as it comes"] = list(map(str, base.translate_many(sources, traced=False)))
        with KnowledgeBase(shutil.copy(plain, folder() / f"next-release-{code}-model.db"), draft_model=MODEL) as base:
            base.import_files(corpus / "train.tsv")
            model = adapt(pretrained, memory, ENGLISH, target, SILENT)
            forget_drafts(model)
            base.translate("Both are timed after start-up.")
            model.load()
            started = time.perf_counter()
            outputs["The adapted model"] = model_alone(model, sources)
            alone = time.perf_counter() - started
            forget_drafts(model)
            started = time.perf_counter()
            results = list(base.translate_many(sources))
            others["Time, against the model alone"] = (time.perf_counter() - started) / alone
        outputs[WITH_MODEL] = list(map(str, results))
        others |= about_the_mix(results, references)
    return {name: scored(each, references, target) for name, each in outputs.items()}, others


def main(codes: Sequence[str]) -> None:
    for columns in zip(*map(measure, codes), strict=True):
        names = dict.fromkeys(name for column in columns for name in column)
        table(("`weblate-en-`", *codes), [(name, *(column.get(name, "") for column in columns)) for name in names])


if __name__ == "__main__":
    main(sys.argv[1:] or LANGUAGES)
