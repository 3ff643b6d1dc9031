"""The plainest words of negation in some languages.

One side's list is enough: the other side's negators are learned from the pairs, in `grammar/index/negation.py`.
"""

import functools

_NEGATORS = {
    "ar": "لا لم لن ليس ليست",
    "bg": "не няма без никога",
    "ca": "no mai cap sense ni",
    "cs": "ne není nejsou nelze nikdy bez žádný",
    "da": "ikke ingen intet aldrig uden",
    "de": "nicht kein keine keinen keinem keiner keines nichts nie niemals niemand nein ohne weder",
    "el": "δεν μη μην όχι χωρίς ποτέ",
    "en": "not n't cannot no never none nobody nothing nowhere neither nor without",
    "es": "no nunca jamás nada nadie ni ningún ninguno ninguna sin tampoco",
    "fi": "ei en et emme ette eivät älä ilman",
    "fr": "pas non jamais rien aucun aucune sans ni",
    "he": "לא אין ללא בלי",
    "hi": "नहीं न मत बिना",
    "hu": "nem ne nincs nincsenek sem soha nélkül",
    "id": "tidak bukan jangan belum tanpa tak",
    "it": "non no mai niente nulla nessun nessuno nessuna senza né",
    "nb": "ikke ingen intet aldri uten",
    "nl": "niet geen nooit niets niemand nee zonder",
    "pl": "nie nigdy bez brak",
    "pt": "não nunca jamais nada ninguém nem nenhum nenhuma sem",
    "ro": "nu niciodată nimic nimeni nici fără",
    "ru": "не нет ни нельзя никогда без",
    "sv": "inte ingen inget inga aldrig ej utan",
    "th": "ไม่ อย่า",
    "tr": "değil yok hayır asla",
    "uk": "не ні немає ніколи без",
    "vi": "không chưa đừng chẳng",
    "zh": "不 没 沒 没有 沒有 未 无 無",
}


@functools.cache
def negators(code: str) -> frozenset[str]:
    """Lower-case forms or lemmas, or none for a language that has no list."""
    return frozenset(_NEGATORS.get(code.partition("-")[0], "").split())
