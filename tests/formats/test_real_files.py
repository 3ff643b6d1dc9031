"""Files as localisation tools save them. They lie outside the repository."""

import re
from collections import Counter
from pathlib import Path

import pytest
from lxml import etree
from translate.storage import pypo

from kb.errors import InputError
from kb.formats.corpus import read_corpus
from kb.formats.documents import fill_document, open_document
from kb.formats.records import ReadOptions
from kb.formats.units import Opening, Suggestion

DATA = Path(__file__).parents[3] / "shared" / "data"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="needs ../shared/data")


def fill(path, output, translate):
    return fill_document(open_document(path, Opening("en", "zh", True, output), ReadOptions()), translate)


def mark(texts):
    return [Suggestion(f"译{text}", 0.5) for text, *_ in texts]


@pytest.mark.parametrize("pattern", ["formats/tmx/*", "tico19/*"])
def test_every_tmx_unit_gives_a_pair(pattern):
    for path in DATA.glob(pattern):
        corpus = read_corpus([path], ReadOptions(target="fr" if "1C" in path.name else None))
        units = 3071 if path.suffix == ".gz" else len(etree.parse(path).findall(".//tu"))
        assert (len(corpus.pairs), corpus.skipped) == (units, []), path


@pytest.mark.parametrize(
    ("name", "count", "first"),
    [
        ("ibm", 6, "historique de navigation"),
        ("medtronic", 4, "identifiant patient"),
        ("win1254", 1, "tr term with: éá and İı"),
        ("sampleTBX", 1, "hu translation"),
        ("be-utf8", 885, "Памылка"),
        ("fuzzyCtx", 2, "source"),
        ("multiple", 3, "trans1"),
        ("TS09", 1, "Erste Schritte"),
        ("en-xx", 3, "bar"),
        ("XLIFFFilter-tags", 9, "Link to <x1/>."),
        ("21-everything", 2, "Exemple de segment."),
        ("22-everything", 2, "Exemple de segment."),
        ("sample1", 1, "Drücken Sie die TAB-TASTE."),
        ("withMatches", 1, "Texte2"),
        ("ex.9.5", 1, "<x1/>Oiseaux de haute altitude"),
    ],
)
def test_translations_are_read(name, count, first):
    corpus = read_corpus(DATA.glob(f"formats/*/*{name}*"), ReadOptions(target="fr" if name == "medtronic" else None))
    assert (len(corpus.pairs), corpus.pairs[0].target) == (count, first)


@pytest.mark.parametrize(("name", "count"), [("MQ-12", 118), ("extended-code", 10), ("odf2xliff", 4)])
def test_untranslated_files_are_said_to_be_so(name, count):
    with pytest.raises(InputError, match=f"no translation: {count}"):
        read_corpus(DATA.glob(f"formats/*/*{name}*"), ReadOptions())


def facts(path):
    """Every element, attribute and word of a document, but for its target language and review marks."""
    found = Counter()
    for element in etree.parse(path).iter():
        attributes = [item for item in element.items() if not re.search("language|Lang|lang$|approved", item[0])]
        found.update([element.tag, *attributes, *(element.text or "").split(), *(element.tail or "").split()])
    return found


def test_xliff_loses_nothing(tmp_path):
    for path in DATA.glob("formats/xliff*/*"):
        output = tmp_path / path.name
        first = fill(path, output, mark)
        assert first.withheld == 0
        assert not facts(path) - facts(output), path
        written = output.read_bytes()
        assert fill(output, output, mark).left == first.left + first.filled
        assert output.read_bytes() == written


def test_po_loses_nothing(tmp_path):
    for path in [*DATA.glob("formats/po/*"), *DATA.glob("catalogues/django/*.po")]:
        output = tmp_path / path.name
        assert fill(path, output, mark).withheld == 0
        before, after = (file.read_text("utf-8").partition("\n\n")[2].split("\n") for file in (path, output))
        lost = Counter(before) - Counter(after)
        assert all(re.fullmatch(r'msgstr(\[\d\])? ""|#, .*', line) for line in lost), path
        assert all(unit.target for unit in pypo.pofile.parsefile(str(output)).units if unit.istranslatable())
