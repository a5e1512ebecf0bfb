"""The Gantt chart as a page, in a real browser."""

import os
import re
import shutil

import numpy as np
import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin

import splitmodel as sm
from tests.data import EXAMPLES
from tests.files.planned import MARKUP, RESULT

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-sync "
    "--disable-background-networking --disable-component-update --window-size=1200,800"
)


@pytest.fixture(scope="module")
def browser():
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is absent.")

    options = webdriver.ChromeOptions()
    options.binary_location = program
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in FLAGS.split() + ["--no-sandbox"] * as_root:
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chromium:
        yield chromium


@pytest.fixture
def show(browser, tmp_path):
    def opened(result):
        sm.save_gantt(result, tmp_path / "plan.html")
        browser.get((tmp_path / "plan.html").as_uri())
        return browser

    yield opened
    assert browser.get_log("browser") == []


def each(page, selector):
    return page.find_elements("css selector", selector)


def one(page, selector):
    (found,) = each(page, selector)
    return found


def texts(page, selector):
    return [element.get_property("textContent") for element in each(page, selector)]


def bars(page):
    """Returns the left end and the width of each piece's work."""
    boxes = (bar.rect for bar in each(page, ".work"))
    return np.array([(box["x"], box["width"]) for box in boxes])


def test_pieces_stand_in_natural_order_and_to_scale(show):
    page = show(RESULT)
    assert texts(page, ".machine title") == ["line 2", "line 10"]
    width = bars(page)[:, 1]
    assert 7 * width / width[0] == pytest.approx([7, 8, 1 / 3, 12], abs=0.03)
    assert len(each(page, ".piece .late")) == len(each(page, "line.bound")) == 1
    days = [text for text in texts(page, "#axis text") if "2027" in text]
    assert days == ["Thu 2027-03-04", "Fri 2027-03-05", "Mon 2027-03-08"]


def test_hovering_tells_a_pieces_figures(show):
    page = show(RESULT)
    ActionChains(page).move_to_element(each(page, ".work")[1]).perform()
    tooltip = one(page, "#tooltip").text
    for text in (
        "honey",
        "Müller",
        "400 of 400",
        "Mon 2027-03-08 07:00",
        "Sat 2027-03-06",
    ):
        assert text in tooltip
    ActionChains(page).move_to_element(one(page, "h1")).perform()
    assert not one(page, "#tooltip").is_displayed()


def test_the_wheel_zooms_about_the_pointer_and_dragging_moves(show):
    page = show(RESULT)
    whole, honey = bars(page), each(page, ".work")[1]
    origin = ScrollOrigin.from_element(honey)
    ActionChains(page).key_down(Keys.CONTROL).scroll_from_origin(origin, 0, -100).pause(
        0.2
    ).key_up(Keys.CONTROL).perform()
    zoomed = bars(page)[1]
    assert zoomed[1] == pytest.approx(2**0.5 * whole[1, 1], abs=2)
    assert zoomed @ [1, 0.5] == pytest.approx(whole[1] @ [1, 0.5], abs=2)

    ActionChains(page).drag_and_drop_by_offset(one(page, "#chart"), 40, 0).perform()
    assert bars(page)[1] == pytest.approx(zoomed + np.array([40, 0]), abs=2)
    one(page, "#reset").click()
    assert bars(page) == pytest.approx(whole)


def test_the_buttons_zoom_and_the_ticks_follow(show):
    page = show(sm.Schedule.from_sequence(sm.Instance([[100]]), [0], [0]))
    assert texts(page, "#axis text")[:2] == ["0", "10"]
    one(page, "#zoom-in").click()
    assert texts(page, "#axis text")[:2] == ["30", "35"]
    one(page, "#zoom-out").click()
    assert texts(page, "#axis text")[:2] == ["0", "10"]


def test_search_finds_jobs_and_the_users_own_columns(show):
    page, found = show(RESULT), ".piece:not(.faded) text"
    search = one(page, "#search")
    search.send_keys("JAM")
    assert (texts(page, found), one(page, "#matches").text) == (
        ["jam"] * 2,
        "2 of 4 pieces",
    )
    search.send_keys(Keys.BACKSPACE * 3, "muller", Keys.ENTER)
    assert texts(page, found) == texts(page, ".current text") == ["honey"]
    search.send_keys(Keys.BACKSPACE * 6)
    assert not each(page, ".faded")
    one(page, "#only-late").click()
    assert texts(page, found) == ["honey"]


def test_a_users_text_stays_text(show):
    names = [MARKUP, "<!--<script>", "$title ${data} \u2028&amp;"]
    instance = sm.Instance([1, 1, 1], jobs=names, machines=names)
    schedule = sm.Schedule.from_sequence(instance, range(3), range(3))
    page = show(sm.Result(schedule, 1, method=MARKUP, notes=[MARKUP]))
    assert sorted(texts(page, ".piece text")) == sorted(names)
    ActionChains(page).move_to_element(each(page, ".work")[2]).perform()
    assert texts(page, "#tooltip strong") == [MARKUP]
    assert texts(page, "#facts td").count(MARKUP) == 2
    assert (each(page, "img"), page.title) == ([], "makespan 1, optimal")


def test_a_billion_machines_are_one_row(show):
    instance = sm.Instance([1e9], machines=10**9)
    page = show(sm.Schedule(instance, [0], [0], 1e-9, 0, 0, 1, 10**9))
    assert texts(page, ".machine title") == ["M1 to M1000000000"]


@pytest.mark.slow
def test_solve_writes_a_page_that_refers_to_no_other_file(cli, tmp_path):
    words = "solve", EXAMPLES / "looms.json", "--method", "lst", "--plot"
    assert cli(*words, tmp_path / "plan.html").status == 0
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert "denim" in page
    assert not re.search(r"https?:|src=|href=|url\(|@import", page)
    assert cli(*words, tmp_path / "loads.html", "--picture", "loads").status == 2
