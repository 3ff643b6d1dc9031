"""The languages whose capitals are not Unicode's default ones."""

import re
import unicodedata

from .base import Language


class Turkic(Language):
    """Turkish and Azerbaijani have two letters: i with İ, and ı with I."""

    def normalize(self, word: str) -> str:
        return super().normalize(word.replace("İ", "i"))

    def lower(self, word: str) -> str:
        return word.replace("İ", "i").replace("I", "ı").lower()

    def title(self, word: str) -> str:
        return "İ" + word[1:].removeprefix("\u0307") if word[0] == "i" else super().title(word)

    def _upper(self, words: str) -> str:
        return re.sub("i\u0307?", "İ", words).upper()


class Dutch(Language):
    def title(self, word: str) -> str:
        return "IJ" + word[2:] if word.startswith("ij") else super().title(word)


class Greek(Language):
    def _upper(self, words: str) -> str:
        """Text in capitals has no accents."""
        return unicodedata.normalize("NFC", unicodedata.normalize("NFD", words.upper()).replace("\u0301", ""))
