"""What Unicode's CLDR says of how a locale is written. It stands in where a base's examples are silent."""

import functools
import unicodedata
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from babel import Locale

_PUNCTUATION = Path(__file__).parents[1] / "data" / "punctuation.tsv"


class LocaleData:
    """Get one from `locale_data`. A locale that CLDR lacks takes its language's data, or else the root's."""

    def __init__(self, tag: str) -> None:
        parts = tag.replace("_", "-").split("-")
        self._tags = ["-".join(parts[:end]) for end in range(len(parts), 0, -1)]
        rows = [_rows()[each] for each in (*self._tags, "und") if each in _rows()]
        quotes, self.marks, _ = rows[0]
        self.quotes, self.inner_quotes = quotes[:2], quotes[2:]
        self.abbreviations = frozenset(word for row in rows for word in row[2].split())

    @functools.cached_property
    def separators(self) -> tuple[str, str]:
        """What parts the thousands of a number in Western digits, and what parts its decimals."""
        symbols = self._locale.number_symbols["latn"]
        return symbols["group"], symbols["decimal"]

    @functools.cached_property
    def dots_ordinals(self) -> bool:
        """Whether the third of May is written with "3."."""
        return "d." in self._locale.date_formats["long"].pattern

    @functools.cached_property
    def is_right_to_left(self) -> bool:
        return self._locale.text_direction == "rtl"

    def own_mark(self, mark: str) -> str:
        """The script's own comma, question mark or the like, where the locale does not use the ASCII one."""
        if mark not in ",;?!." or mark in self.marks:
            return mark
        names = {own: unicodedata.name(own) for own in self.marks if not own.isascii()}
        return next((own for own, name in names.items() if name.partition(" ")[2] == unicodedata.name(mark)), mark)

    @functools.cached_property
    def _locale(self) -> "Locale":
        from babel import Locale, localedata

        names = (tag.replace("-", "_") for tag in self._tags)
        return Locale.parse(next(filter(localedata.exists, names), "root"))


locale_data = functools.cache(LocaleData)


@functools.cache
def _rows() -> dict[str, list[str]]:
    lines = _PUNCTUATION.read_text(encoding="utf-8").splitlines()[1:]
    return {cells[0]: cells[1:4] for cells in (f"{line}\t\t".split("\t") for line in lines)}
