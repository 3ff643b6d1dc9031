import pytest

GRAMMAR = """// languages: es de
#!N{gen=f}: 1:W=gata -> Katze
#!N{gen=m}: 1:W=perro -> Hund
#!N{gen=n}: 1:W=caballo -> Pferd
#!ADJ: 1:W=negra -> schwarz
#!ADJ: 1:W=negro -> schwarz
#!NP: 1*:N+2:ADJ -> T(2)~e+T(1) {1.gen=f} | T(2)~er+T(1) {1.gen=m}
"""


@pytest.fixture
def grammar(write):
    """Model-written, from Spanish to German."""
    return write("es-de.templates", GRAMMAR)


@pytest.fixture
def german(calque, grammar, tmp_path):
    assert calque("templates", "load", tmp_path / "de.db", grammar).err == ""
    return tmp_path / "de.db"
