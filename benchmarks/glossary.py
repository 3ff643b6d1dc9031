"""What the glossary does to right translations, and whether a term that it puts in has the translator's form.

The terms are a corpus's commonest nouns and verbs, each with the translators' usual word.

- *Changed*: stored strings that have the first letters of those words, and come out otherwise with the terms.
- *Put in*: a base learns the pairs with the English nouns in place of the translators' words, so it has never seen
  those. The glossary then asks for them, in the stored strings and in new ones.
- *Swapped*: two stored sources differ in one noun. A term asks for the one's word in the other, and the whole string
  must become the translator's, articles and adjectives too.
"""

import argparse
import re
import shutil
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from pathlib import Path

from kb import KnowledgeBase
from kb.analysis.example import Example
from kb.analysis.lexicon.paradigms import Lemmas
from kb.store import examples
from kb.store.database import Database

from .common import DATA, read_tsv, table, write_tsv
from .running import corpus_base, folder, learn

CORPORA = ("small-en-de", "small-en-ru", "weblate-en-de", "weblate-en-fr", "weblate-en-ru", "small-en-zh")
NOUNS, VERBS, SWAPS = 10, 3, 150
WORD = re.compile(r"[^\W\d_]+")

Pairs = Sequence[tuple[str, str]]
Trial = tuple[str, str, str, bool]
"""A source, what came out, what the translator wrote, and whether it counts."""


def usual_words(stored: Sequence[Example], tags: Sequence[str], lemmas: Lemmas) -> dict[str, str]:
    """The lemmas that have one usual translation with these tags, the commonest first, each with that translation."""
    found, seen = defaultdict[str, Counter[str]](Counter), Counter[str]()
    for example in stored:
        source = example.source
        for at in (at for at in range(len(source)) if source.tags[at] in tags and source.lemmas[at].isalpha()):
            if "NN" in tags and "".join(source.tags[at + 1 : at + 2]).startswith("NN"):
                continue  # a modifier's word is often a compound or an adjective
            seen[source.lemmas[at]] += 1
            units = [example.symbols[unit] for word, unit in sorted(example.links) if word == at]
            word = max(units, key=len, default="") if lemmas.by_form else "".join(units)
            if word.isalpha():
                found[source.lemmas[at]][lemmas.of(word if "NN" in tags else word.lower())] += 1
    best = {lemma: found[lemma].most_common(1)[0] for lemma, _ in seen.most_common() if lemma in found}
    return {
        lemma: word
        for lemma, (word, times) in best.items()
        if 2 * times > seen[lemma] > 2 and len(lemma) > 3 and word.lower() != lemma
    }


def translated(path: Path, terms: Mapping[str, str], sources: Sequence[str]) -> list[str]:
    with KnowledgeBase(shutil.copy(path, folder() / "with-terms.db")) as base:
        for term in terms.items():
            base.add_term(*term)
        return [each.translation for each in base.translate_many(sources)]


def bare(text: str) -> str:
    return "".join(each for each in unicodedata.normalize("NFD", text.lower()) if not unicodedata.combining(each))


def changed(path: Path, stored: Sequence[Example], terms: Mapping[str, str]) -> Iterator[Trial]:
    held = {each.source.text: terms.keys() & each.source.lemmas for each in stored}
    sources = [source for source in held if held[source]]
    for source, old, new in zip(sources, translated(path, {}, sources), translated(path, terms, sources), strict=True):
        if all(bare(terms[lemma])[: max(4, len(terms[lemma]) - 3)] in bare(old) for lemma in held[source]):
            yield source, new, old, new != old


def put_in(path: Path, pairs: Pairs, terms: Mapping[str, str], lemmas: Lemmas) -> Iterator[Trial]:
    """One trial for each term that a source has once, and its translator once as a word of its own."""
    asked = [
        (source, target, word, forms)
        for source, target in dict(pairs).items()
        for term, word in terms.items()
        if len(mentions(term, source)) == 1 and len(forms := forms_in(target, word, lemmas)) == 1
    ]
    for (source, target, word, forms), new in zip(
        asked, translated(path, terms, [each[0] for each in asked]), strict=True
    ):
        yield source, new, target, forms_in(new, word, lemmas) == forms


def mentions(term: str, source: str) -> list[str]:
    return re.findall(rf"\b(?:{term}|{term}e?s|{term[:-1]}ies)\b", source.lower())


def forms_in(text: str, lemma: str, lemmas: Lemmas) -> list[str]:
    return [word.lower() for word in WORD.findall(text) if lemmas.of(word).lower() == lemma.lower()]


def without(corpus: str, terms: Mapping[str, str], lemmas: Lemmas) -> Path:
    """A base whose translators kept these terms in English."""
    english, path = {word.lower(): term for term, word in terms.items()}, folder() / f"{corpus}-untranslated.db"

    def hidden(found: re.Match[str]) -> str:
        term = english.get(lemmas.of(found[0]).lower())
        return found[0] if not term else term.title() if found[0][0].isupper() else term

    if not path.exists():
        pairs = ((source, WORD.sub(hidden, target)) for source, target in read_tsv(DATA / corpus / "train.tsv"))
        learn(path.stem, write_tsv(path.with_suffix(".tsv"), pairs), "--source", "en", "--target", corpus[-2:])
    return path


def swapped(path: Path, stored: Sequence[Example], nouns: Mapping[str, str], lemmas: Lemmas) -> Iterator[Trial]:
    """Only strings whose other words have the same first letters, so that they differ by agreement alone."""
    frames = defaultdict[tuple[object, ...], dict[str, Example]](dict)
    for example in stored:
        source = example.source
        for at, lemma in enumerate(source.lemmas):
            if lemma in nouns and len(source) > 1 and len(forms := forms_in(example.target, nouns[lemma], lemmas)) == 1:
                others = tuple(word[0] if word not in forms else "" for word in WORD.findall(example.target.lower()))
                frames[source.words[:at], source.words[at + 1 :], source.forms[at] == lemma, others][lemma] = example
    swaps = [pair for frame in frames.values() for pair in list(permutations(frame.items(), 2))[:2]]
    with KnowledgeBase(shutil.copy(path, folder() / "with-terms.db")) as base:
        for (lemma, example), (other, wanted) in swaps[:SWAPS]:
            term = base.add_term(lemma, nouns[other])
            new = base.translate(example.source.text).translation
            yield example.target, new, wanted.target, new == wanted.target
            base.remove_term(term.id)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", nargs="*", default=CORPORA)
    parser.add_argument("--part", choices=("dev", "test"), default="test")
    parser.add_argument("--trials", type=Path, help="write every trial to this file")
    options, rows, lines = parser.parse_args(), [], []
    for corpus in options.corpora:
        path, lemmas = corpus_base(corpus), Lemmas(corpus[-2:])
        db = Database(path)
        stored = list(examples.read(db))
        db.close()
        nouns, verbs = usual_words(stored, ("NN", "NNS"), lemmas), usual_words(stored, ("VB",), lemmas)
        terms = dict(list(nouns.items())[:NOUNS])
        figures = {"changed": changed(path, stored, dict(list(verbs.items())[:VERBS]) | terms)}
        if lemmas.by_form:
            hiding = without(corpus, terms, lemmas)
            for name, part in (("stored", "train"), ("new", options.part)):
                figures[name] = put_in(hiding, read_tsv(DATA / corpus / f"{part}.tsv"), terms, lemmas)
            figures["swapped"] = swapped(path, stored, nouns, lemmas)
        cells = []
        for name, found in figures.items():
            trials = list(found)
            count = sum(trial[-1] for trial in trials)
            cells.append(f"{count} of {len(trials)} ({count / max(len(trials), 1):.0%})")
            lines += [(f"{corpus} {name}", "\t".join(map(str, trial))) for trial in trials]
        rows.append([corpus, *cells, *[""] * (4 - len(cells))])
    table(("Corpus", "Right strings changed", "Put in, stored", "Put in, new", "Swapped"), rows)
    if options.trials:
        write_tsv(options.trials, lines)


if __name__ == "__main__":
    main()
