"""Penn parts of speech, and the nearest ones for a treebank that has its own."""

VERBS = frozenset({"VB", "VBD", "VBG", "VBN", "VBP", "VBZ", "MD"})
NOUNS = frozenset({"NN", "NNS", "NNP", "NNPS"})
ADJECTIVES = frozenset({"JJ", "JJR", "JJS"})
ADVERBS = frozenset({"RB", "RBR", "RBS", "WRB"})
PRONOUNS = frozenset({"PRP", "WP", "EX"})
PUNCTUATION = frozenset({".", ",", ":", "``", "''", "-LRB-", "-RRB-", "HYPH", "NFP"})
PENN_TAGS = frozenset().union(
    VERBS,
    NOUNS,
    ADJECTIVES,
    ADVERBS,
    PRONOUNS,
    PUNCTUATION,
    {"CC", "CD", "DT", "FW", "IN", "LS", "PDT", "POS", "PRP$", "RP", "SYM", "TO", "UH", "WDT", "WP$"},
    {"$", "#", "ADD", "AFX", "GW", "XX"},
)

_UNIVERSAL = {
    "ADJ": "JJ",
    "ADP": "IN",
    "ADV": "RB",
    "CCONJ": "CC",
    "DET": "DT",
    "INTJ": "UH",
    "NOUN": "NN",
    "NUM": "CD",
    "PART": "RP",
    "PRON": "PRP",
    "PROPN": "NNP",
    "SCONJ": "IN",
    "SYM": "SYM",
}
_MARKS = {
    mark: tag
    for marks, tag in [(".!?。！？", "."), (",，、", ","), ("([{（【《", "-LRB-"), (")]}）】》", "-RRB-")]
    for mark in marks
} | dict.fromkeys("\"'“”‘’«»「」『』", "''")


def are_penn(tags: set[str]) -> bool:
    """Whether a treebank's or a tagger's own tags are Penn's, give or take a stray one."""
    return len(tags & PENN_TAGS) > 0.9 * len(tags)


def penn_tag(word: str, universal: str, features: str) -> str:
    """The Penn tag nearest to a Universal Dependencies tag and its features."""
    if universal == "PUNCT":
        return _MARKS.get(word, ":")
    if universal in ("VERB", "AUX"):
        return _verb_tag(features)
    if universal in ("NOUN", "PROPN") and "Number=Plur" in features:
        return _UNIVERSAL[universal] + "S"
    if universal in ("PRON", "DET") and "Poss=Yes" in features:
        return "PRP$"
    if universal == "PRON" and ("PronType=Int" in features or "PronType=Rel" in features):
        return "WP"
    return _UNIVERSAL.get(universal, "FW")


def _verb_tag(features: str) -> str:
    if "VerbForm=Ger" in features:
        return "VBG"
    if "VerbForm=Part" in features:
        return "VBG" if "Tense=Pres" in features else "VBN"
    if any(tense in features for tense in ("Tense=Past", "Tense=Imp", "Tense=Pqp")):
        return "VBD"
    if "Tense=" in features:
        return "VBZ" if "Person=3" in features and "Number=Sing" in features else "VBP"
    return "VB"
