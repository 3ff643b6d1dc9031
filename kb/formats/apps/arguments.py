"""The arguments of format strings, which an application needs to find again in a translation."""

import re
from collections import Counter

_CONVERSION = r"[-+#0,]{0,4}[0-9*]{0,3}(?:\.[0-9*]{1,3})?(?:hh?|ll?|[qzjtL])?[sSdiufxXoeEgGcp@]"
# The group matches an argument that has neither name nor number, and so cannot move.
_ARGUMENT = re.compile(
    rf"%%|%(?:[0-9]{{1,2}}\$)?#@\w++@|%arg|%(?:[0-9]{{1,2}}\$|<\w++>|\(\w++\)){_CONVERSION}"
    rf"|(?<![0-9])(%{_CONVERSION})|(?<![0-9])%L?(?:[0-9]{{1,2}}|n)"
    r"|\$t\([^()]*+\)|\$[A-Za-z_]\w*+\$|\{\{[^{}]++\}\}"
    r"""|%?\{\s*+(?:[\w$.-]*+|"[^{}]*")\s*+(?:[,:!(][^{}]*+)?\}""",
    re.ASCII,
)


def arguments(text: str) -> list[str]:
    return [found[0] for found in _ARGUMENT.finditer(text) if found[0] != "%%"]


def same_arguments(source: str, draft: str) -> bool:
    """Whether a draft has its source's arguments, with the unnumbered ones in their order."""
    in_order = [list(filter(None, _ARGUMENT.findall(text))) for text in (source, draft)]
    return Counter(arguments(source)) == Counter(arguments(draft)) and in_order[0] == in_order[1]
