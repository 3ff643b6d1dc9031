"""Two facts of some languages' grammar that a dictionary without tags cannot give, nor a few pairs show."""

import functools
import re
from collections.abc import Mapping, Sequence

_PLURALS = {
    "ca": "s",
    "cs": "y [eě] a i",
    "da": "er e",
    "de": "e[rl]= e [^r]n s",
    "es": "s",
    "fi": "t",
    "fr": "[sx]",
    "hu": "k",
    "it": "i e",
    "nb": "er",
    "nl": "en s",
    "pl": "[yi] e a",
    "pt": "s",
    "ru": "[ыи] [ая]",
    "sv": "[aeo]r",
    "tr": "l[ae]r",
    "uk": "[иії] [ая]",
}
"""How a noun's plain plural ends, the likeliest first. With = it may be the same as the singular."""
_CONTRACTIONS = {
    "de": "am=an+dem beim=bei+dem im=in+dem ins=in+das vom=von+dem zum=zu+dem zur=zu+der",
    "es": "al=a+el del=de+el",
    "fr": "au=à+le aux=à+les du=de+le des=de+les",
    "it": "al=a+il alla=a+la ai=a+i alle=a+le del=di+il della=di+la dei=di+i delle=di+le dal=da+il dalla=da+la "
    "nel=in+il nella=in+la nei=in+i nelle=in+le sul=su+il sulla=su+la",
    "pt": "ao=a+o à=a+a aos=a+os às=a+as do=de+o da=de+a dos=de+os das=de+as no=em+o na=em+a nos=em+os nas=em+as "
    "pelo=por+o pela=por+a pelos=por+os pelas=por+as",
}


def plain_plural(forms: Sequence[str], code: str) -> str | None:
    """The form of a noun that a dictionary would give as its plural. The lemma comes first in `forms`."""
    for ending in _PLURALS.get(code.partition("-")[0], "").split():
        found = [form for form in forms[not ending.endswith("=") :] if re.search(ending.rstrip("=") + "$", form)]
        if found:
            # Of Kanale and Kanäle, the one that changes its stem is no mere case.
            return min(found, key=lambda form: (len(form), form.startswith(forms[0][:-1])))
    return None


@functools.cache
def contractions(code: str) -> Mapping[str, tuple[str, ...]]:
    """The preposition and the article that each of some words stands for."""
    entries = (entry.split("=") for entry in _CONTRACTIONS.get(code.partition("-")[0], "").split())
    return {word: tuple(parts.split("+")) for word, parts in entries}
