"""Portuguese. Contractions such as "ao" and "pela" stay single words, as they are written."""

from kb.analysis.generic import Language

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
_UNINFLECTED = frozenset(
    [
        "mais",
        "menos",
        "pois",
        "depois",
        "antes",
        "após",
        "apenas",
        "atrás",
        "através",
        "três",
        "dois",
        "seis",
        "país",
        "lápis",
        "mês",
        "simples",
        "quando",
        "comando",
        "lindo",
        "segundo",
        "vamos",
    ]
)
_ENDINGS = [
    pair.split(":")
    for pair in [
        "aram:ar",
        "eram:er",
        "iram:ir",
        "avam:ar",
        "ando:ar",
        "endo:er",
        "indo:ir",
        "amos:ar",
        "ou:ar",
        "iu:ir",
        "ões:ão",
        "ães:ão",
        "ais:al",
        "éis:el",
        "veis:vel",
        "óis:ol",
        "ns:m",
        "ores:or",
        "zes:z",
        "ss:ss",
        "us:us",
        "ês:ês",
        "s:",
    ]
]


class Portuguese(Language):
    abbreviations = "sr sra srs srta dr dra prof profa exmo exma av pág ex etc ltda"

    def _lemma(self, form: str, tag: str) -> str:
        if form in _IRREGULAR:
            return _IRREGULAR[form]
        if len(form) > 3 and form.isalpha() and form not in _UNINFLECTED and tag not in ("NN", "NNP"):
            for ending, replacement in _ENDINGS:
                if form.endswith(ending) and len(form) > len(ending) + 1:
                    return form.removesuffix(ending) + replacement
        return form
