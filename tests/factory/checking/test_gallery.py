"""The gallery in a real browser. It needs Chromium on the PATH, or named by $CHROMIUM."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from projects import Project

BROWSER = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
INTRO = "First <b>idea</b>,\nin two lines.\n\n    y = <x>\n    z = y\n\nLast."
pytestmark = pytest.mark.skipif(not BROWSER, reason="needs Chromium")


@pytest.fixture(scope="module")
def gallery(built_once, tmp_path_factory):
    project = Project(shutil.copytree(built_once, tmp_path_factory.mktemp("gallery") / "a #1 ?"))
    project.edit("a ** 2", "a ** 3")
    project.edit(
        '"A ramp"', '"A ramp", movie=[Graph(Line(ramp[:n]), title=f"To {n}") for n in (5, 9)]'
    )
    project.edit('env.Figure("bent",', 'env.Figure("bent", title="A <u>cube</u>",')
    project.edit('Import("env")', f'Import("env")\nenv.Chapter("One", intro={INTRO!r})')
    project.scons("lock", "figs/one/ramp.png")
    project.scons(fails=True)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=QUIET)
        yield browser, (project.folder / "figs/index.html").as_uri()
        browser.close()


@pytest.fixture
def page(gallery):
    browser, address = gallery
    page, troubles = browser.new_page(viewport={"width": 360, "height": 740}, offline=True), []
    page.on("pageerror", lambda error: troubles.append(error))
    page.on("requestfailed", lambda request: troubles.append(request.url))
    page.goto(address)
    yield page
    assert not troubles
    page.close()


def test_captions_stay_text_and_fit_a_phone(page):
    expect(page.locator("h1")).to_have_text("Test <b>")
    expect(page.locator("#one-bent .caption")).to_have_text("A <i>bend</i>")
    expect(page.locator("#one-bent .claims")).to_contain_text("Measured 1; expected equal to 1")
    page.locator("#one-bent .steps summary").click()
    expect(page.locator("#one-bent .steps pre").first).to_contain_text("helicoid calc 'a ** 3'")
    page.locator("#one-bent .copy").first.click()
    assert page.evaluate("getSelection().toString()").startswith("helicoid mesh")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_figure_leads_to_the_lines_that_make_it(page):
    intro = ["First <b>idea</b>, in two lines.", "y = <x>\nz = y", "Last."]
    assert page.locator(".intro").all_inner_texts() == intro
    expect(page.locator("#one-bent .title")).to_have_text("A <u>cube</u>")
    expect(page.locator("#one-bent .rebuild code")).to_have_text("scons figs/one/bent.png")
    page.locator("#one-bent").get_by_text("chapters/one/SConscript:8").click()
    steps, figure = page.locator("#one-bent .excerpt code").all_inner_texts()
    assert [line[:15] for line in steps.splitlines()] == ["ramp = env.Flow", "bent = env.Flow"]
    assert figure.startswith('env.Figure("bent", title="A <u>cube</u>"')
    assert page.locator("#one-bent .numbers").all_inner_texts() == ["5\n6", "8\n9\n10"]
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_search_and_filters_by_keyboard(page):
    shown = page.locator("article:visible .name")
    page.keyboard.type("/BEND")
    expect(shown).to_have_text(["bent"])
    page.get_by_role("searchbox").fill("")
    page.keyboard.press("Tab")
    page.keyboard.type("identical")
    expect(shown).to_have_text(["ramp"])
    page.select_option("[name=claims]", "holds")
    expect(page.locator("form output")).to_have_text("0 of 2 figures")


def test_the_slider_plays_a_movie(page):
    page.locator(".movie summary").press("Enter")
    page.get_by_role("slider").press("ArrowRight")
    expect(page.locator(".movie img:visible")).to_have_attribute("alt", "To 9")
    page.get_by_role("button", name="Play").press("Enter")
    expect(page.locator(".movie output")).to_have_text("To 5")


def test_a_changed_figure_shows_before_after_and_difference(page):
    images = page.locator("#one-bent .comparison img")
    assert images.evaluate_all("all => all.map(image => image.naturalWidth > 0)") == [True] * 4
    before, after = (images.nth(number).screenshot() for number in (0, 1))
    assert before != after
