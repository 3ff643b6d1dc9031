"""Plural forms: CLDR's categories, and the forms that gettext, Qt, i18next and Laravel number in their own order."""

import functools
import gettext
import re
from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .language_codes import parse_tag

if TYPE_CHECKING:
    from babel.plural import PluralRule

CATEGORIES = ("zero", "one", "two", "few", "many", "other")
WHOLE_NUMBERS = (*range(200), 1_000_000)
"""Enough to meet every category that a whole number can have."""
SEVERAL = 5
"""The number whose form stands for a plural of which nothing more is known. That for 2 may be a dual."""
MAX_PLURAL_FORMS = 20
_FEW_NUMBERS = 5

_SINGLE, _ENGLISH, _FRENCH = "0", "n != 1", "n > 1"
_RUSSIAN = "n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2"
_ONE_TWO = "n==1 ? 0 : n==2 ? 1 : "
_LATVIAN = "n%10==1 && n%100!=11 ? 0 : n!=0 ? 1 : 2"
_MALTESE = "n==1 ? 0 : n==0 || (n%100>1 && n%100<11) ? 1 : n%100>10 && n%100<20 ? 2 : 3"
_OWN_RULES = {
    # From numerus.cpp of Qt Linguist.
    "qt": {
        _SINGLE: "bi dz fa fj gn hu na om tr tt za",
        _ENGLISH: "he km kw lo ug wo",
        _FRENCH: "br fil tl",
        _ONE_TWO + "2": "dv ga gv ik iu mi sa se sm",
        "n%10==1 ? 0 : n%10==2 ? 1 : 2": "mk",
        "n==0 ? 0 : n==1 ? 1 : n<=5 ? 2 : n==6 ? 3 : 4": "cy",
        _LATVIAN: "lv",
        _MALTESE: "mt",
    },
    # From PluralResolver.js of i18next, for the JSON of its versions up to 20.
    "i18next": {
        _SINGLE: "ay cgg fa ht ka ky tt ug",
        _ENGLISH: "se yo",
        _FRENCH: "br fil tl",
        "n != 0": "jv",
        _RUSSIAN: "cnr dz",
        _ONE_TWO + "n!=8 && n!=11 ? 2 : 3": "cy",
        _ONE_TWO + "n==3 ? 2 : 3": "kw",
        _ONE_TWO + "n>10 && n%10==0 ? 2 : 3": "he iw",
        "n%100==1 ? 1 : n%100==2 ? 2 : n%100==3 || n%100==4 ? 3 : 0": "sl",
        _LATVIAN: "lv",
        _MALTESE: "mt",
    },
    # From MessageSelector.php of Laravel.
    "laravel": {
        _SINGLE: "az ka kn tr",
        _ENGLISH: "he",
        _FRENCH: "fil",
        _ONE_TWO + "2": "ga",
        _ONE_TWO + "n==8 || n==11 ? 2 : 3": "cy",
        "n==0 ? 0 : n%10==1 && n%100!=11 ? 1 : 2": "lv",
        _MALTESE: "mt",
    },
}
"""Where a format's rule has other forms, or another order, than CLDR's categories of ordinary whole numbers."""


@functools.cache
def _rule(language: str, ordinal: bool) -> "PluralRule":
    """A language that CLDR lacks counts as English does."""
    from babel import Locale, localedata

    locale = parse_tag(language).locale
    names = (locale.replace("-", "_"), locale.partition("-")[0], "en")
    found = Locale.parse(next(name for name in names if name.replace("_", "").isalnum() and localedata.exists(name)))
    return found.ordinal_form if ordinal else found.plural_form


@functools.lru_cache(1 << 12)
def category(language: str, number: float, ordinal: bool = False) -> str:
    """The category of a number: `few` for 22 in Russian."""
    return str(_rule(language, ordinal)(number))


@functools.cache
def categories(language: str, ordinal: bool = False) -> dict[str, float]:
    """Each category, in CLDR's order, with a number that takes it: a whole one above 0 where there is one."""
    samples: dict[str, float] = {}
    for number in (*WHOLE_NUMBERS[1:], 0, 1.5, 0.5, 2.5):
        samples.setdefault(category(language, number, ordinal), number)
    return {name: samples[name] for name in CATEGORIES if name in samples}


@functools.lru_cache(1 << 10)
def serves_many(language: str, form: str) -> bool:
    """Whether a category takes so many numbers that it must show the number. The threshold is msgfmt's."""
    return sum(category(language, number) == form for number in WHOLE_NUMBERS) > _FEW_NUMBERS


def only_one(language: str) -> bool:
    """Whether the form for 1 serves no larger number, so that it need not show the number."""
    return all(category(language, number) != category(language, 1) for number in WHOLE_NUMBERS[2:])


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
        return self.form_of.count(form) > _FEW_NUMBERS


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


@functools.cache
def forms_in(rules: str, language: str) -> tuple[str, ...]:
    """The names of a language's forms, in the order of `cldr`, `gettext`, `qt`, `i18next`, `laravel` or `vue`."""
    if rules == "cldr":
        return tuple(dict.fromkeys([*categories(language), "other"]))
    if rules == "gettext":
        return tuple(form_names(Plurals.usual(language), language))
    if rules == "vue":  # unless the application brings a rule of its own, English's serves every language
        return "one", category(language, SEVERAL) if category(language, SEVERAL) != "one" else "other"
    code = re.split("[-_@]", language)[0].lower()
    for formula, languages in _OWN_RULES[rules].items():
        if code in languages.split():
            count = 1 + max(map(gettext.c2py(formula), WHOLE_NUMBERS))
            return tuple(form_names(Plurals(int(count), formula), language))
    used = {category(language, number) for number in WHOLE_NUMBERS[:-1]}
    return tuple(each for each in CATEGORIES if each in used)
