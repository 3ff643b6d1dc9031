"""The table of file formats. A new format is one module, and one row here."""

import re
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from ..files import FilePath


@dataclass(frozen=True)
class Format:
    """How a format is recognised, and where its code is.

    Code is named as `module:attribute` under this package, and is imported only when a file needs it.
    """

    name: str
    # Each is also a name for --format. Of the rows that share one, the first that claims a file has it.
    extensions: tuple[str, ...]
    _: KW_ONLY
    # XML with one of these roots is in this format, whatever the file is called.
    xml_roots: tuple[str, ...] = ()
    # How the text starts, for a file whose name says nothing.
    start: str | None = None
    # (the start of the text) -> bool, for an extension that other kinds of file have too.
    claims: str | None = None
    # (SourceFile) -> Corpus
    reader: str
    # (source SourceFile, target SourceFile) -> Corpus, for a format that keeps each language in a file of its own.
    pair_reader: str | None = None
    # A subclass of units.Document, for a format that is filled in and reviewed.
    document: str | None = None
    # A subclass of apps.resource.Resource, for a format in which applications keep their strings.
    resource: str | None = None
    # A records.Writer, for exporting examples.
    writer: str | None = None
    # Rows and columns, as against entries, which may well lack a language or await review.
    tabular: bool = False
    line_per_pair: bool = False


def _table(name: str, *extensions: str, **fields: Any) -> Format:
    return Format(name, extensions, reader="tabular.tables:read_table_pairs", tabular=True, **fields)


def _app(name: str, resource: str, *extensions: str, **fields: Any) -> Format:
    usual = {"reader": "apps.pairing:read_one", "pair_reader": "apps.pairing:read_two"}
    fields = usual | {"document": "apps.document:KeyedDocument"} | fields
    return Format(name, extensions, resource=f"apps.{resource}", **fields)


_SHEET = "tabular.table_document:TableDocument"
_TSV = "tabular.table_writing:TSV"

FORMATS = (
    Format(
        "po",
        ("po", "pot"),
        start=r'(?:\s*#.*\n)*+\s*msg(?:id|ctxt)\s+"',
        reader="gettext.po:read_po",
        document="gettext.po_document:PoDocument",
    ),
    Format("mo", ("mo", "gmo"), reader="gettext.mo:read_mo"),
    Format(
        "xliff",
        ("xliff", "xlf", "sdlxliff", "mqxliff", "mxliff"),
        xml_roots=("xliff",),
        reader="xml.xliff:read_xliff",
        document="xml.xliff_document:XliffDocument",
    ),
    Format("tmx", ("tmx",), xml_roots=("tmx",), reader="xml.multilingual:read_tmx", writer="xml.tmx_writing:TMX"),
    Format("tbx", ("tbx",), xml_roots=("martif", "tbx"), reader="xml.multilingual:read_tbx"),
    _app("android", "android:Android", "xml", xml_roots=("resources",), claims="apps.opening:is_never"),
    _app("keyed-json", "json_files:Json", "json", claims="apps.opening:is_keyed_json"),
    _app("arb", "json_files:Arb", "arb"),
    _app("strings", "apple_strings:AppleStrings", "strings"),
    _app("stringsdict", "stringsdict:StringsDict", "stringsdict"),
    _app("xcstrings", "xcstrings:StringCatalog", "xcstrings"),
    _app("properties", "properties:Properties", "properties"),
    _app("qt", "qt:QtLinguist", "ts", xml_roots=("TS",), claims="apps.opening:is_never"),
    _app("yaml", "yaml_files:Yaml", "yml", "yaml"),
    _app("fluent", "fluent:Fluent", "ftl"),
    _app("resx", "resx:Resx", "resx", "resw"),
    _app("markdown", "markdown:Markdown", "md", "markdown", "mdx", document="apps.markdown_document:MarkdownDocument"),
    _table("tsv", "tsv", "tab", document=_SHEET, writer=_TSV, line_per_pair=True),
    _table("csv", "csv", document=_SHEET, writer="tabular.table_writing:CSV"),
    _table("xlsx", "xlsx", "xlsm", "xls", document=_SHEET, writer="tabular.table_writing:XLSX"),
    _table("ods", "ods", document=_SHEET),
    _table(
        "jsonl",
        "jsonl",
        "json",
        "ndjson",
        start=r'\s*(?:(?:\[\s*)?\{\s*"[^"\n]*"\s*:|(?:\[\s*)?\[\s*"(?:[^"\\\n]|\\.)*+"\s*,\s*"[^\t\n]*\],?\s*\n)',
    ),
    _table("bars", "bars", line_per_pair=True),
    Format("cedict", ("cedict",), start=r"(?:\s*#.*\n)*+\s*\S+ \S+ \[.*\] /", reader="terms:refuse_dictionary"),
    # Its separator is found from the content.
    _table("text", "txt", "text", writer=_TSV, line_per_pair=True),
)
BY_NAME = {format.name: format for format in FORMATS}
TEXT = BY_NAME["text"]


def load(reference: str) -> Any:
    """The code that a row names."""
    return resolve_name(f"{__package__}.{reference}")


def format_named(name: str) -> Format | None:
    """The format that `--format` means by a name or an extension."""
    named = [each for each in FORMATS if name.lower() in each.extensions]
    return BY_NAME.get(name.lower()) or (named[-1] if named else None)


def formats_by_extension(path: FilePath) -> list[Format]:
    """The formats that a file's extension may stand for, looking past `.gz`."""
    extension = Path(str(path).lower().removesuffix(".gz")).suffix[1:]
    return [format for format in FORMATS if extension in format.extensions]


def format_by_root(root: str) -> Format | None:
    return next((format for format in FORMATS if root in format.xml_roots), None)


def format_by_start(start: str) -> Format:
    return next((format for format in FORMATS if format.start and re.match(format.start, start)), TEXT)
