"""What the tags of a parse mean to a template."""

from .sentence import NO_CONSTITUENT

NOUN_PHRASE_TAGS = frozenset(["NP", "BNP", "NN", "NNS", "NNP", "NNPS", "PRP", "CD", "EX"])
ALSO_ACCEPTS = {"NP": NOUN_PHRASE_TAGS, "VP": frozenset(["VB", "VBD", "VBG", "VBN", "VBP", "VBZ"])}
OPEN_CLASSES = ("NN", "VB", "PRP", "JJ", "RB", "CD")
"""Words whose tags begin so are slots in Lü's templates, and other words stay in the template."""
FINAL_STOP = "."


def accepts(wanted: str, tag: str) -> bool:
    """Whether a template that names one tag takes a span that has another."""
    return wanted in (tag, NO_CONSTITUENT) or tag in ALSO_ACCEPTS.get(wanted, ())


def label_of(tag: str) -> str:
    """The tag that a learned template names for a slot."""
    return "NP" if tag == "BNP" else tag
