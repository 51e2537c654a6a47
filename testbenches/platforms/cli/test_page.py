"""The HTML page, in headless Chromium."""

import os
import re
import shutil

import pytest

READ = ("{spi: {part: angle, clock: 400kHz, lead: 3us, gaps: [%s, 13us], lag: 3us, "
        "send: AA FF FF FF FF FF FF FF FF FF}}, {wait: 300us}")
POLLS = "{repeat: {times: %d, steps: [{spi: {part: esc, clock: 12.5MHz, send: 01 04 30 00 00 00}}, {wait: 2us}]}}"
HASTY = f"board: demo\nsteps: [{{wait: 50ms}}, {READ % '16us'}, {READ % '14us'}, {POLLS % 3}]"
# How many pixels in a row, at most, have the colour of a CSS variable.
LONGEST_LINE = """
    const canvas = document.querySelector("canvas");
    const wanted = getComputedStyle(canvas).getPropertyValue(arguments[0]).match(/\\w\\w/g).map((x) => parseInt(x, 16));
    const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let longest = 0;
    for (let i = 0, run = 0; i < data.length; i += 4) {
      run = wanted.every((value, k) => data[i + k] === value) ? run + 1 : 0;
      longest = Math.max(longest, run);
    }
    return longest;"""


class Page:
    def __init__(self, driver):
        self.driver = driver

    def open(self, path):
        self.driver.get(path.as_uri())

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def text(self, selector):
        return self.all(selector)[0].text

    def shown_milliseconds(self):
        return [float(number) for number in re.findall(r"([\d.]+) ms", self.text("#range"))]


@pytest.fixture(scope="module")
def browser():
    webdriver = pytest.importorskip("selenium.webdriver", reason="python3-selenium is not installed")
    chromium, chromedriver = shutil.which("chromium"), shutil.which("chromedriver")
    if not chromium or not chromedriver:
        pytest.skip("chromium and chromedriver are not both on the PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
                 "disable-component-update", "disable-sync", "window-size=1280,1000"]:
        options.add_argument("--" + flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(service=webdriver.chrome.service.Service(chromedriver), options=options) as driver:
        yield driver


@pytest.fixture
def page(browser):
    yield Page(browser)
    # An exception, or anything that the page tried to load.
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


def show(cli, page, command, *arguments, status=0):
    cli(command, "--html", "page.html", *arguments, status=status)
    page.open(cli.folder / "page.html")


def test_a_finding_is_drawn_to_scale_beside_its_limit(cli, page):
    show(cli, page, "run", cli.write("s.yaml", HASTY), status=1)
    assert page.text(".verdict") == "FAILED" and "14 us after the start byte" in page.text(".finding")
    page.all("button[title='Show the whole run']")[0].click()
    assert page.shown_milliseconds()[0] == 0
    page.all(".finding")[0].click()
    start, end = page.shown_milliseconds()
    assert start < 50.633 and 50.650 < end < start + 0.1
    measured, limit = (page.driver.execute_script(LONGEST_LINE, colour) for colour in ["--bad", "--good"])
    assert measured > 100 and measured / limit == pytest.approx(14 / 15, abs=0.01)
    page.all("button[title='Zoom in']")[0].click()
    assert page.driver.execute_script(LONGEST_LINE, "--bad") == pytest.approx(2 * measured, abs=5)


def test_transactions_margins_and_coverage(cli, page):
    show(cli, page, "run", cli.write("s.yaml", HASTY), status=1)
    page.all("#transactions input")[0].send_keys("0x3000")
    rows = page.all("#transactions tbody tr")
    assert len(rows) == 3 and "RD 0x3000 → 0x45435E31" in rows[0].text
    rows[0].click()
    assert 51.2 < page.shown_milliseconds()[0] < 51.3
    assert re.search(r"novotechnik.t1 angle 2.5 us at least 2.3 us 200 ns\s+9 %", page.text("#margins"))
    unused = [tag.text for tag in page.all("#coverage .unused")]
    assert "RD ×3" in page.text("#coverage") and {"SQWR", "novotechnik.t9"} <= set(unused) and "RD" not in unused


def test_a_long_run_keeps_the_stretch_around_a_finding(cli, page):
    steps = f"[{{wait: 50ms}}, {POLLS % 20_000}, {READ % '14us'}, {POLLS % 20_000}]"
    show(cli, page, "run", cli.write("s.yaml", f"board: demo\nsteps: {steps}"), status=1)
    assert (cli.folder / "page.html").stat().st_size < 400_000
    assert "of 40,001" in page.text("#transactions .title")
    page.all("#transactions input")[0].send_keys("angle")
    assert len(page.all("#transactions tbody tr")) == 1
    assert page.driver.execute_script(LONGEST_LINE, "--wave") > 100


def test_several_runs_open_at_the_failure_and_names_stay_text(cli, page):
    name = "<!--<script><img src=x>{{data}}&amp;@styles@.yaml"
    cli.write("</script>.yaml", "board: demo")
    cli.write(name, "board: demo\nsteps: [{expect: {angle.angle: 1deg}}]")
    show(cli, page, "run", "</script>.yaml", name, "missing.yaml", status=2)
    assert page.text("h1") == name and page.all("img") == [] and "expected 1.00 deg" in page.text(".finding")
    page.all("nav button")[0].click()
    assert (page.text("h1"), page.text(".verdict")) == ("</script>.yaml", "PASSED")
    page.all("nav button")[2].click()
    assert "no file missing.yaml" in page.text("#notes")


def test_a_sweep_is_a_map_and_a_plot(cli, page):
    show(cli, page, "sweep", cli.root / "testbenches/scenarios/angle-sensor.yaml", "--set", "repeat.times=1",
         "--over", "spi0.load=50pF,200pF", "--over", "spi0.pull-up=2k..32k:x2", "--refine", status=1)
    assert [cell.text for cell in page.all(".map button")] == list("✓✓✓✓A✓✓AAA")
    assert "2k to 20.76k" in page.text(".map") and "spi.rise-time" in page.text("#plot .legend")
    page.all(".map button")[7].click()
    assert "--set spi0.load=200pF --set spi0.pull-up=8k" in page.text("#point pre")
