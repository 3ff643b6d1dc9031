"""English: clitics as in Universal Dependencies, and lemmas by table and rule."""

import functools
import re
from pathlib import Path

from ..text.forms import plain
from ..treebank.lemmas import LemmaTable, read_lemmas
from .base import LETTER, Language

DATA = Path(__file__).parents[1] / "data"
PIPELINE = DATA / "english"

_APOSTROPHE = "['’‘ʼ＇´]"
_CLITIC = rf"(?i:n{_APOSTROPHE}t|{_APOSTROPHE}(?:s|m|d|re|ve|ll))(?!{LETTER})"
_CLITICS = frozenset({"n't", "'s", "'m", "'d", "'re", "'ve", "'ll"})
_SHORTENED = {"n't": "not", "ca": "can", "wo": "will", "sha": "shall", "ai": "be", "'ll": "will"}
_LONE_I = re.compile(r"(?<!\S)i(?=$|[\s,?!]|['’](?:m|d|ve|ll)\b)")

_ENDINGS = {
    "NNS": "s",
    "NNPS": "s",
    "VBZ": "s",
    "VBD": "ed",
    "VBN": "ed",
    "VBG": "ing",
    "JJR": "er",
    "RBR": "er",
    "JJS": "est",
    "RBS": "est",
}
# Stems that lost an e to their ending: danc(e), argu(e), tabl(e), skat(e), but not visit or open.
_SILENT_E = re.compile(
    r"(?:[cuv]|[^s]s|[^z]z|[^n]g|[^aeiourlw]l|[^aeo]at|[^aeiou](?:[aiou][dkb]|[aiu][rm]|in|ut|ap)"
    r"|^[^aeiou]*[aeiouy][^aeiouwxy])$"
)


class English(Language):
    abbreviations = "mr mrs ms dr prof st mt jr sr vs etc cf inc ltd corp approx dept capt lt sgt"
    own_tokens = (
        # The word before a clitic, then the clitic.
        rf"(?=[\w-]{{1,40}}+{_APOSTROPHE}){LETTER}(?:{LETTER}|-){{0,40}}?(?={_CLITIC})",
        rf"(?<!\s){_CLITIC}(?!{_APOSTROPHE}(?!{LETTER}))",
        rf"(?i:can(?=not(?!{LETTER})))",
    )
    articles = frozenset(["the", "a", "an"])
    definite_articles = frozenset(["the"])
    auxiliaries = frozenset(["be", "have", "do"])
    negations = frozenset(["not"])
    numbered = frozenset(["version", "versions", "release", "section", "chapter", "figure", "table"])
    splits_joined_words = False
    suffixes = (("ily", ("y",)), ("ly", ("", "le")), ("ed", ("", "e")), ("ing", ("", "e")), ("s", ("",)))

    def capitalize(self, text: str) -> str:
        capitalized = super().capitalize(text)
        placeholders = {at for start, end, _ in self.placeholders(capitalized) for at in range(start, end)}
        return _LONE_I.sub(lambda word: "i" if word.start() in placeholders else "I", capitalized)

    def _clings(self, before: str, unit: str) -> bool:
        form = plain(unit).lower()
        return form in _CLITICS or (form == "not" and before.lower() == "can")

    def _is_word(self, form: str) -> bool:
        return self._lemma(form, "") in _table()[""]

    def _lemma(self, form: str, tag: str) -> str:
        if form in _SHORTENED and (tag in ("MD", "RB", "VBP", "VBZ") or form not in ("ai", "sha")):
            return _SHORTENED[form] if not tag.startswith("NN") else form
        table = _table()
        if not tag:
            return _likeliest_lemma(form, table)
        if tag.startswith(("VB", "MD")) and form in table.get(tag, ()):
            return table[tag][form]
        ending = _ENDINGS.get(tag)
        if ending is None:
            # A tagger may take "buys" for an adjective, but it is still a form of "buy".
            is_inflected = tag != "NNP" and form not in table[""] and _without("s", form, table[""]) in table[""]
            return _without("s", form, table[""]) if is_inflected else form
        irregular = _irregular().get((tag[0], form))
        return irregular or table.get(tag, {}).get(form) or _without(ending, form, table[""])


def _likeliest_lemma(form: str, table: LemmaTable) -> str:
    known = table[""]
    if form in known:
        return known[form] or form
    irregular = _irregular().get(("V", form)) or _irregular().get(("N", form))
    ending = next((ending for ending in ("s", "ed", "ing") if form.endswith(ending)), "")
    return irregular or (_without(ending, form, known) if ending else form)


def _without(ending: str, form: str, known: dict[str, str]) -> str:
    """A form less its regular ending: the likeliest spelling that is a known word, else the likeliest."""
    stem = form.removesuffix(ending)
    if stem == form or len(stem) < 2 or not stem.replace("-", "").isalpha():
        return form
    if ending == "s":
        if form.endswith(("ss", "us", "is", "ics")) and stem not in known:
            return form
        if form.endswith("ss") or form in ("news", "series", "species"):
            return form
        if form.endswith("ies"):
            spellings = [form[:-3] + "y", stem]
        elif form.endswith(("sses", "shes", "ches", "xes", "zzes", "oes")):
            spellings = [form[:-2], stem]
        else:
            spellings = [stem, form[:-2]] if form.endswith("ses") else [stem]
    elif not re.search("[aeiouy]", stem):
        return form
    elif stem.endswith("i") and ending != "ing":
        spellings = [stem[:-1] + "y", stem + "e", stem]
    elif stem[-1] == stem[-2] and len(stem) > 3:
        spellings = [stem, stem[:-1]] if stem[-1] in "lsfzeo" else [stem[:-1], stem]
    else:
        spellings = [stem + "e", stem] if _SILENT_E.search(stem) else [stem, stem + "e"]
        if len(stem) <= 4 and spellings[0] != stem:
            return spellings[0]  # "scared" is never from "scar", which would double its r
    return next((spelling for spelling in spellings if spelling in known), spellings[0])


@functools.cache
def _table() -> LemmaTable:
    return read_lemmas(PIPELINE)


@functools.cache
def _irregular() -> dict[tuple[str, str], str]:
    """Lemmas by the first letter of the tag and the form."""
    lines = (DATA / "english-irregular.txt").read_text(encoding="utf-8").splitlines()
    entries = [(line[0], entry.split()) for line in lines if line[0] != "#" for entry in line[2:].split(",")]
    return {(kind, form): lemma for kind, (lemma, *forms) in entries for form in forms}
