"""The course as a learner meets it: real JupyterLab, in a real browser."""

import pytest
from browser import browser_page, in_browser, jupyterlab, open_lesson, run_all, unrendered_maths

pytestmark = in_browser


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with jupyterlab(tmp_path_factory.mktemp("jupyter")) as record:
        yield record


@pytest.fixture
def page():
    with browser_page() as page:
        yield page


def test_start_opens_lesson_00_behind_a_token(server, page):
    assert server["hostname"] == "localhost" and server["token"]
    assert page.request.get(server["url"] + "api/contents").status == 403
    page.goto(f"{server['url']}?token={server['token']}")
    assert "Start here" in page.locator(".jp-Notebook h1").inner_text()


def test_a_slider_redraws_its_figure(server, page):
    open_lesson(page, server, "01_sklar.ipynb")
    stills = page.locator(".jp-RenderedImage img")
    stills.nth(10).wait_for(state="attached")  # readable before it is run
    run_all(page)
    image = page.locator("img.widget-image").first
    image.scroll_into_view_if_needed()
    source, before = image.get_attribute("src"), image.screenshot()
    page.locator(".noUi-handle").first.press("ArrowRight")
    page.wait_for_function(
        "old => { const i = document.querySelector('img.widget-image');"
        " return i.src != old && i.complete }",
        arg=source,
    )
    assert image.screenshot() != before
    assert page.locator("img.widget-image").count() == 3
    assert page.locator("[data-mime-type$=stderr], .jupyter-widgets-error-widget").count() == 0
    assert unrendered_maths(page) == []
