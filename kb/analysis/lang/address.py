"""The words by which a language says "you", informally and formally. The lists are model-written."""

import re

_WORDS = {
    "bg": ("ти|теб|тебе|твой|тво[яеи]\\w{0,2}", "[Вв]ие|[Вв]ас|[Вв]и|[Вв]аш\\w{0,3}|\\w{2,}(?:йте|ете)"),
    "ca": ("tu|teus?|tev(?:a|es)", "vós|vostès?|vostr(?:e|a|es)"),
    "cs": ("tě|ti|tebe|tvůj|tvoj[eií]|tv(?:á|é|ou|ého|ém|ým|ých)", "vy|vás|vám|váš|vaš\\w{1,3}|\\w{2,}[eěíáj]te"),
    "de": ("[Dd](?:u|ich|ir|ein(?:e[mnrs]?)?)", "Sie|Ihnen|Ihr(?:e[mnrs]?)?"),
    "es": ("tú|tus?|te|ti|contigo", "usted|sus?"),
    "fr": ("tu|toi|te|ton|ta|tes", "vous|votre|vos|(?!chez|assez)\\w{2,}ez|\\w+-vous|êtes"),
    "it": ("tu|ti|tu[oae]|tuoi", "Lei|su[oae]|suoi"),
    "nl": ("je|jij|jou|jouw", "u|uw"),
    "pt": ("tu|te|ti|teus?|tuas?", "você|seus?|suas?"),
    "ro": ("tu|te|îți|tău|ta|tale", "dumneavoastră|dvs|vă|\\w{2,}[ae]ți"),
    "ru": ("ты|теб[яе]|тобой|тво\\w{1,3}|\\w{2,}[еи]шь(?:ся)?", "[Вв](?:ы|ас|ам|ами|аш\\w{0,3})|\\w{2,}[йь]те(?:сь)?"),
    "sk": ("ťa|ti|teba|tvoj\\w{0,3}", "vy|vás|vám|váš|vaš\\w{1,3}|\\w{2,}[eíáj]te"),
    "uk": ("ти|тебе|тобі|твій|тво\\w{1,3}", "[Вв](?:и|ас|ам|ами|аш\\w{0,3})|\\w{2,}[йь]те(?:с[ья])?|\\w{2,}іть"),
    "zh": ("你", "您"),
}
_ENGLISH = "you|your|yours|yourself|please"


def forms_of_address(code: str) -> tuple[re.Pattern[str], re.Pattern[str]] | None:
    """Patterns for a whole informal word and a whole formal one, or None for a language that has no list."""
    words = _WORDS.get(code.partition("-")[0])
    return words and (re.compile(words[0]), re.compile(words[1]))


def addressing_words(code: str) -> re.Pattern[str] | None:
    """A pattern for a word that shows that a text speaks to its reader, in either form."""
    words = (_ENGLISH,) if code == "en" else _WORDS.get(code.partition("-")[0])
    return re.compile("|".join(words), re.IGNORECASE) if words else None
