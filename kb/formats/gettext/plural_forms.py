"""The rule of a Plural-Forms header, and which CLDR category each of its forms stands for."""

import functools
import gettext
import re
from collections import Counter
from dataclasses import dataclass

from ...language_codes import parse_tag
from ...plurals import WHOLE_NUMBERS, categories, category

MAX_PLURAL_FORMS = 20


@dataclass(frozen=True)
class Plurals:
    """How many forms there are, and the formula that chooses among them."""

    count: int
    formula: str

    @classmethod
    def parse(cls, rule: str) -> "Plurals | None":
        count = re.search(r"nplurals\s*=\s*(\d{1,4})", rule)
        if not count or not 0 < int(count[1]) <= MAX_PLURAL_FORMS:
            return None
        formula = re.search(r"\bplural\s*=([^;]+)", rule)
        return cls(int(count[1]), formula[1].strip() if formula else "n != 1")

    @classmethod
    @functools.cache
    def usual(cls, language: str, count: int | None = None) -> "Plurals":
        """The rule that gettext's users have for a language; a plain one if that has not `count` forms."""
        from translate.lang.data import languages

        locale = parse_tag(language).locale.replace("-", "_")
        code = locale.partition("_")[0]
        _, forms, formula = languages.get(locale) or languages.get("zh_CN" if code == "zh" else code, ("", 2, "n != 1"))
        if forms == 2 and locale not in languages and category(language, 0) != category(code, 0):
            formula = "n > 1" if category(language, 0) == "one" else "n != 1"  # Portugal differs from Brazil
        if count is None or count == forms:
            return cls(forms, formula)
        return cls(count, "0" if count == 1 else "n != 1")

    def for_entry(self, forms: int, language: str) -> "Plurals":
        """The rule of an entry with so many forms. Of several, gettext reads those that the header knows."""
        if forms != self.count and (forms <= 2 or self.count == 1):
            return Plurals.usual(language, forms)
        return self if forms <= self.count else Plurals(forms, self.formula)

    def __str__(self) -> str:
        return f"nplurals={self.count}; plural={self.formula};"

    @functools.cached_property
    def form_of(self) -> tuple[int, ...]:
        """The form that each of `WHOLE_NUMBERS` takes."""
        try:
            forms = list(map(gettext.c2py(self.formula), WHOLE_NUMBERS))
        except (ValueError, SyntaxError, ZeroDivisionError):
            forms = [number != 1 for number in WHOLE_NUMBERS]
        return tuple(max(0, min(int(form), self.count - 1)) for form in forms)

    def is_singular(self, form: int) -> bool:
        """Whether a form translates `msgid`, not `msgid_plural`."""
        return form == self.form_of[1] and len(set(self.form_of)) > 1

    def serves_many(self, form: int) -> bool:
        """Whether a form must show the number. The threshold is msgfmt's."""
        return self.form_of.count(form) > 5


@functools.cache
def form_names(plurals: Plurals, language: str) -> list[str]:
    """A name for each form: the category whose numbers it takes, else `=` and its first number, else `#` and its index.

    Catalogues often have more forms than CLDR, such as two for Japanese, and each must be told from the others.
    """
    shared = Counter(zip(plurals.form_of, (category(language, number) for number in WHOLE_NUMBERS), strict=True))
    names: dict[int, str] = {}
    for (form, name), _ in shared.most_common():
        if form not in names and name not in names.values():
            names[form] = name
    for_fractions = [name for name, sample in categories(language).items() if sample % 1]
    for form in range(plurals.count):
        if form not in names and form in plurals.form_of:
            names[form] = f"={WHOLE_NUMBERS[plurals.form_of.index(form)]}"
        elif form not in names:
            names[form] = for_fractions.pop() if for_fractions else f"#{form}"
    return [names[form] for form in range(plurals.count)]
