"""Sentences that come already parsed, and writing a parse as Penn brackets."""

import re
from collections.abc import Set
from dataclasses import replace

from ..lang import Language
from ..sentence import NO_CONSTITUENT, Phrase, Sentence
from ..text.forms import plain
from ..text.placeholders import find_placeholders
from ..treebank.brackets import ESCAPES, Bracket, error_at, read_brackets
from ..treebank.conllu import Annotated, read_conllu
from ..treebank.tags import ADJECTIVES, ADVERBS, NOUNS, PRONOUNS, PUNCTUATION, VERBS, penn_tag
from ..treebank.trees import outermost_first, phrase_tree

_FIRST_SIGN = re.compile(r"^(?!#)[^\S\n]*(\S)", re.M)
_FUNCTION_TAGS = re.compile(r"(?<=[^-])[-=|].*")
_UNESCAPES = {escape: bracket for bracket, escape in ESCAPES.items()} | {"\\/": "/"}
_ESCAPE = re.compile("|".join(map(re.escape, _UNESCAPES)))
_PENN_ESCAPES = str.maketrans({bracket: ESCAPES[bracket] for bracket in "()"})
_WRAPPERS = ("", "ROOT", "TOP", "S1")
_UNTAGGED = "XX"
_INSIDE_BASE_PHRASE = {"ADJP", "ADVP", "QP", "NML"}
_NOMINAL = NOUNS | PRONOUNS | {"NP", "BNP", "NML", "CD"}
_CLAUSAL: list[Set[str]] = [{"VP"}, VERBS, {"S", "SQ", "SINV", "SBAR"}]
# For each phrase tag, the kinds of child that can head it, best first.
_HEADS: dict[str, list[Set[str]]] = {
    "VP": [{"VP"}, VERBS],
    "PP": [{"IN", "TO"}, {"PP"}],
    "SBAR": [{"IN"}, *_CLAUSAL],
    "ADJP": [ADJECTIVES | {"ADJP"}],
    "ADVP": [ADVERBS | {"ADVP"}],
    "NP": [{"NP", "BNP"}, _NOMINAL],
}
_PHRASE_TAGS = {*_HEADS, *_INSIDE_BASE_PHRASE, "BNP", "S", "SQ", "SBARQ", "SINV", "FRAG", NO_CONSTITUENT}


def read_parsed(text: str, language: Language, file: str | None = None) -> list[Sentence]:
    """The sentences of a text in Penn brackets, Lü's brackets or CoNLL-U, with lemmas."""
    text = text.removeprefix("\ufeff")
    first = _FIRST_SIGN.search(text)
    if first is None:
        return []
    if first[1].isdigit():
        return [_from_dependencies(each, language) for each in read_conllu(text, file, language.code)]
    if first[1] not in "([":
        problem = "this is no parse. Give Penn brackets, such as (S (NP (PRP I)) (VP (VBP see))), or CoNLL-U."
        raise error_at(problem, text, first.start(1), file)
    sentences = []
    for tree, offset in read_brackets(text, first[1], file):
        reader = _TreeReader(marks_base_phrases=_has_label(tree, "BNP"))
        for child in tree.children if tree.label in _WRAPPERS else [tree]:
            reader.add(child)
        if not reader.words:
            raise error_at("this tree has no words. Remove it.", text, offset, file)
        sentence = _tagged(language, reader.words, reader.tags)
        sentences.append(replace(sentence, phrases=outermost_first(reader.phrases)))
    return sentences


def format_tree(sentence: Sentence) -> str:
    """Penn brackets on one line. A sentence with no phrase over all its words gets a ROOT."""
    leaves = [
        f"({(tag or _UNTAGGED).translate(_PENN_ESCAPES)} {' '.join(word.translate(_PENN_ESCAPES).split())})"
        for word, tag in zip(sentence.words, sentence.tags, strict=True)
    ]
    for phrase in reversed(sentence.phrases):
        leaves[phrase.start] = f"({phrase.tag.translate(_PENN_ESCAPES)} {leaves[phrase.start]}"
        leaves[phrase.end - 1] += ")"
    rooted = sentence.phrases and sentence.phrases[0][1:3] == (0, len(sentence))
    return " ".join(leaves) if rooted else f"(ROOT {' '.join(leaves)})"


class _TreeReader:
    """Collects a tree's words, tags and phrases, the inner phrases first."""

    def __init__(self, marks_base_phrases: bool) -> None:
        self.marks_base_phrases = marks_base_phrases
        self.words: list[str] = []
        self.tags: list[str] = []
        self.phrases: list[Phrase] = []

    def add(self, node: Bracket | str) -> tuple[str, int] | None:
        """Take in a subtree. Returns its tag and head word, or None if it holds only traces."""
        if isinstance(node, str):
            is_mark = not any(character.isalnum() for character in node)
            return self._add_word(node, penn_tag(plain(node), "PUNCT", "") if is_mark else "")
        if node.label == "-NONE-":
            return None
        label = node.label if node.label.startswith("-") else _FUNCTION_TAGS.sub("", node.label)
        start, inner = len(self.words), len(self.phrases)
        words = [child for child in node.children if isinstance(child, str)]
        if label and label not in _PHRASE_TAGS and words and len(words) == len(node.children):
            whole = _unescaped(" ".join(words))
            if len(words) == 1 or [found[:2] for found in find_placeholders(whole)] == [(0, len(whole))]:
                return self._add_word(" ".join(words), label)
            children = [self._add_word(word, label) for word in words]
        else:
            children = [added for child in node.children if (added := self.add(child))]
        if not children:
            return None
        if label == "NP" and not self.marks_base_phrases:
            if len(children) == 1 and children[0][0] in PRONOUNS:
                return children[0]
            if all(phrase.tag in _INSIDE_BASE_PHRASE for phrase in self.phrases[inner:]):
                label = "BNP"
        head = _head(label, children)
        self.phrases.append(Phrase(label or NO_CONSTITUENT, start, len(self.words), head))
        return label, head

    def _add_word(self, word: str, tag: str) -> tuple[str, int]:
        self.words.append('"' if word in ("``", "''") else _unescaped(word))
        self.tags.append("" if tag == _UNTAGGED else tag)
        return tag, len(self.words) - 1


def _unescaped(word: str) -> str:
    return _ESCAPE.sub(lambda escape: _UNESCAPES[escape[0]], word)


def _has_label(node: Bracket | str, label: str) -> bool:
    unseen = [node]
    for each in unseen:
        if isinstance(each, Bracket):
            if each.label == label:
                return True
            unseen += each.children
    return False


def _head(label: str, children: list[tuple[str, int]]) -> int:
    children = [child for child in children if child[0] not in PUNCTUATION] or children
    if label in ("BNP", "NML", "QP", "WHNP"):
        return next((head for tag, head in reversed(children) if tag in _NOMINAL), children[-1][1])
    kinds = _HEADS.get(label, _CLAUSAL)
    return next((head for kind in kinds for tag, head in children if tag in kind), children[0][1])


def _tagged(language: Language, words: list[str], tags: list[str]) -> Sentence:
    sentence = language.from_words(words)
    lemmas = tuple(map(language.lemmatize, sentence.forms, tags))
    return replace(sentence, lemmas=lemmas, tags=tuple(tags))


def _from_dependencies(given: Annotated, language: Language) -> Sentence:
    sentence = _tagged(language, given.words, given.tags)
    lemmas = list(sentence.lemmas)
    for position, lemma in enumerate(given.lemmas):
        # Templates were learned with Calque's lemmas, which differ on pronouns and articles.
        if lemma and not sentence.is_placeholder(position) and given.tags[position].startswith(("N", "V", "J")):
            lemmas[position] = language.normalize(lemma)
    phrases = phrase_tree(sentence.forms, given.tags, given.heads, given.relations)
    return _as_written(replace(sentence, lemmas=tuple(lemmas), phrases=phrases), given.text)


def _as_written(sentence: Sentence, text: str) -> Sentence:
    """The sentence with its original spacing, if its words can all be found in the text."""
    starts = []
    end = 0
    for word in sentence.words:
        start = text.find(word, end)
        if start < 0:
            return sentence
        starts.append(start)
        end = start + len(word)
    return replace(sentence, text=text, starts=tuple(starts))
