"""Portuguese. Contractions such as "ao" and "pela" stay single words, as they are written."""

import re

from .base import Language

_IRREGULAR_FORMS = {
    "dar": "dou dá damos dão dei deu demos deram dava",
    "dizer": "digo diz dizem disse disseram dito",
    "estar": "estou está estamos estão estive esteve estava estavam esteja estiver estiverem",
    "fazer": "faço faz fazem fiz fez fizeram faça feito",
    "haver": "há houve havia haja houver",
    "ir": "vou vai vamos vão ia vá",
    "o": "os as",
    "poder": "posso pode podemos podem pôde podia possa poderá",
    "querer": "quero quer querem quis queria quiser",
    "saber": "sei sabe sabem soube",
    "ser": "sou é somos são era eram fui foi foram seja sejam será serão for forem sido",
    "ter": "tenho tem temos têm tive teve tinha tinham tenha tiver terá",
    "um": "uma uns umas",
    "ver": "vejo vê veem vi viu viram veja",
    "vir": "venho vem vêm veio vieram",
}
_IRREGULAR = {form: lemma for lemma, forms in _IRREGULAR_FORMS.items() for form in forms.split()}
_UNINFLECTED = re.compile(
    "mais|menos|pois|depois|antes|após|apenas|atrás|através|dois|seis|país|lápis|simples|quando|comando|lindo"
)
# Each lemma's ending and those that it inflects to; the first that fits is taken.
_ENDINGS = [
    ("ar", ("aram", "avam", "ando", "amos", "ou")),
    ("er", ("eram", "endo")),
    ("ir", ("iram", "indo", "iu")),
    ("ão", ("ões", "ães")),
    ("al", ("ais",)),
    ("el", ("éis",)),
    ("vel", ("veis",)),
    ("ol", ("óis",)),
    ("m", ("ns",)),
    ("or", ("ores",)),
    ("z", ("zes",)),
    ("", ("s",)),
]


class Portuguese(Language):
    abbreviations = "sr sra srs srta dr dra prof profa exmo exma av pág ex etc ltda"
    own_tokens = (r"\.[ºª]",)

    def _clings(self, before: str, unit: str) -> bool:
        return unit in (".º", ".ª") or super()._clings(before, unit)

    def _lemma(self, form: str, tag: str) -> str:
        if form in _IRREGULAR:
            return _IRREGULAR[form]
        uninflected = tag in ("NN", "NNP") or form.endswith(("ss", "us", "ês")) or _UNINFLECTED.fullmatch(form)
        if len(form) > 3 and form.isalpha() and not uninflected:
            for replacement, endings in _ENDINGS:
                for ending in endings:
                    if form.endswith(ending) and len(form) > len(ending) + 1:
                        return form.removesuffix(ending) + replacement
        return form
