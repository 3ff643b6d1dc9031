"""Writing one column into the sheets of an xlsx or ods file. Styles, formulas and pictures stay."""

import copy
import io
import posixpath
import re
import zipfile
from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise

from lxml import etree
from openpyxl.utils import column_index_from_string, get_column_letter

from ...charset import decode
from ...errors import InputError
from ..records import NOT_XML
from ..xml.parsing import XML, Element, local_name, parse_xml

_OFFICE, _TABLE, _TEXT = (f"{{urn:oasis:names:tc:opendocument:xmlns:{n}:1.0}}" for n in ("office", "table", "text"))
_ROWS_REPEATED = f"{_TABLE}number-rows-repeated"
_COLUMNS_REPEATED = f"{_TABLE}number-columns-repeated"


@dataclass
class Column:
    """New texts for the column at `index` (from 0), by row (from 1)."""

    index: int
    texts: dict[int, str]


def write_xlsx(data: bytes, columns: dict[str, Column], name: str) -> bytes:
    """`columns` goes by the names of sheets."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        links = {link.get("Id"): link.get("Target") for link in _part(archive, "xl/_rels/workbook.xml.rels", name)}
        changed = {}
        for sheet in _part(archive, "xl/workbook.xml", name).iter("{*}sheet"):
            if sheet.get("name") in columns:
                link = next(links[value] for key, value in sheet.items() if key.endswith("}id"))
                path = posixpath.normpath(posixpath.join("/xl", link)).lstrip("/")
                changed[path] = _part(archive, path, name)
                _write_xlsx_sheet(changed[path], columns[sheet.get("name")], name)
        return _repacked(archive, changed)


def xlsx_text(text: str) -> str:
    """Excel spells the characters that XML cannot hold as `_x0002_`."""
    pattern = f"{NOT_XML.pattern}|\r|_(?=x[0-9A-Fa-f]{{4}}_)"
    return re.sub(pattern, lambda match: f"_x{ord(match[0]):04X}_", text)


def _write_xlsx_sheet(sheet: Element, column: Column, name: str) -> None:
    namespace = sheet.tag.removesuffix(local_name(sheet))
    # The stated extent is optional, and readers that trust it would miss the new column.
    etree.strip_elements(sheet, f"{namespace}dimension")
    number = 0
    for row in sheet.iterfind(f"{namespace}sheetData/{namespace}row"):
        number = int(row.get("r", number + 1))
        if number not in column.texts:
            continue
        row.attrib.pop("spans", None)
        address = f"{get_column_letter(column.index + 1)}{number}"
        cell = etree.Element(f"{namespace}c", r=address, t="inlineStr")
        text = etree.SubElement(etree.SubElement(cell, f"{namespace}is"), f"{namespace}t", {f"{XML}space": "preserve"})
        text.text = xlsx_text(column.texts[number])
        index, place = -1, 0
        for old in row.findall(f"{namespace}c"):
            index = column_index_from_string(old.get("r").rstrip("0123456789")) - 1 if old.get("r") else index + 1
            place += index < column.index
            if index == column.index:
                # Other parts of the workbook refer to a formula, so it cannot simply be dropped.
                if old.find(f"{namespace}f") is not None:
                    raise InputError(f"cell {address} holds a formula; clear it, or give --target-column", name)
                cell.set("s", old.get("s", "0"))
                row.remove(old)
        row.insert(place, cell)


def write_ods(data: bytes, columns: dict[str, Column], name: str) -> bytes:
    """`columns` goes by the names of sheets."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        content = _part(archive, "content.xml", name)
        for sheet in list(content.iter(f"{_TABLE}table")):
            if column := columns.get(sheet.get(f"{_TABLE}name")):
                rows = list(sheet.iter(f"{_TABLE}table-row"))
                for number, row in _single_out(rows, _ROWS_REPEATED, sorted(n - 1 for n in column.texts)).items():
                    _write_ods_cell(row, column.index, column.texts[number + 1])
                _declare_ods_column(sheet, column.index)
        return _repacked(archive, {"content.xml": content})


def _single_out(elements: list[Element], repeated: str, wanted: list[int]) -> dict[int, Element]:
    """The element at each wanted position. A run of repeats is split so that each stands alone."""
    found = {}
    start = 0
    for element in elements:
        end = start + int(element.get(repeated, 1))
        inside = wanted[bisect_left(wanted, start) : bisect_left(wanted, end)]
        cuts = sorted({start, end, *inside, *(position + 1 for position in inside)})
        if inside and end - start > 1:
            for first, stop in pairwise(cuts):
                found[first] = part = copy.deepcopy(element)
                part.set(repeated, str(stop - first))
                element.addprevious(part)
            element.getparent().remove(element)
        else:
            found[start] = element
        start = end
    return {position: found[position] for position in wanted if position in found}


def _write_ods_cell(row: Element, index: int, text: str) -> None:
    missing = index + 1 - sum(int(cell.get(_COLUMNS_REPEATED, 1)) for cell in row.findall("*"))
    if missing > 0:
        etree.SubElement(row, f"{_TABLE}table-cell", {_COLUMNS_REPEATED: str(missing)})
    cell = _single_out(row.findall("*"), _COLUMNS_REPEATED, [index])[index]
    for paragraph in cell.findall(f"{_TEXT}p"):
        cell.remove(paragraph)
    for attribute in (f"{_TABLE}formula", f"{_OFFICE}string-value"):
        cell.attrib.pop(attribute, None)
    cell.set(f"{_OFFICE}value-type", "string")
    for line in NOT_XML.sub("", text).split("\n"):
        paragraph = etree.SubElement(cell, f"{_TEXT}p")
        # Readers collapse a run of spaces, unless those after the first are elements.
        paragraph.text, *rest = re.split("(?<= ) ", line)
        for text_after in rest:
            etree.SubElement(paragraph, f"{_TEXT}s").tail = text_after


def _declare_ods_column(sheet: Element, index: int) -> None:
    declared = list(sheet.iter(f"{_TABLE}table-column"))
    missing = index + 1 - sum(int(column.get(_COLUMNS_REPEATED, 1)) for column in declared)
    if declared and missing > 0:
        declared[-1].addnext(etree.Element(f"{_TABLE}table-column", {_COLUMNS_REPEATED: str(missing)}))


def _part(archive: zipfile.ZipFile, path: str, name: str) -> Element:
    if path not in archive.namelist():
        raise InputError(f"lacks the part {path}; save it again as xlsx or ods", name)
    return parse_xml(decode(archive.read(path), name).text, name)


def _repacked(archive: zipfile.ZipFile, changed: dict[str, Element]) -> bytes:
    """Parts keep their order and compression, which ods needs for its first part."""
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as packed:
        for part in archive.infolist():
            if part.filename in changed:
                data = etree.tostring(changed[part.filename], encoding="UTF-8", xml_declaration=True)
            else:
                data = archive.read(part)
            packed.writestr(copy.copy(part), data)
    return output.getvalue()
