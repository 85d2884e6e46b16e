"""Run the real ``copula-course start`` and drive its JupyterLab in headless Chromium."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import time

from playwright.sync_api import sync_playwright

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "chrome"])), None)
QUIET = ["--disable-background-networking", "--disable-component-update", "--no-pings"]
SETTINGS = {
    # Keep all cells in the page, and ask the outside world for nothing.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@contextlib.contextmanager
def jupyterlab(scratch):
    """Yield the server's record of itself: its ``url``, ``token`` and ``hostname``."""
    for name, values in SETTINGS.items():
        path = scratch / "config/lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    folders = {f"JUPYTER_{k.upper()}_DIR": str(scratch / k) for k in ("config", "data", "runtime")}
    command = [sys.executable, "-m", "lecture_lib.classroom", "start", str(scratch / "course")]
    with open(scratch / "server.log", "w") as log:
        server = subprocess.Popen(
            [*command, "--", "--no-browser", "--allow-root"],
            env=os.environ | folders,
            stdout=log,
            stderr=log,
        )
        try:
            for _ in range(600):
                if "running at" in (scratch / "server.log").read_text():
                    break
                assert server.poll() is None, (scratch / "server.log").read_text()
                time.sleep(0.1)
            yield json.loads(next((scratch / "runtime").glob("jpserver-*.json")).read_text())
        finally:
            server.terminate()
            server.wait(60)


@contextlib.contextmanager
def browser_page(width=1280, height=900):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        page = browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(90_000)
        yield page
        browser.close()


def open_lesson(page, server, name):
    workspace = f"lab/workspaces/{name[:2]}"
    page.goto(f"{server['url']}{workspace}/tree/notebooks/{name}?token={server['token']}")
    page.locator(".jp-Notebook .jp-RenderedMarkdown h1").wait_for()
    page.get_by_text("| Idle").wait_for()


def run_all(page):
    """Choose Run All Cells, and wait until the last of them has finished."""
    page.locator(".jp-OutputArea-child").first.evaluate("output => output.dataset.saved = true")
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu-itemLabel").get_by_text("Run All Cells", exact=True).click()
    page.locator("[data-saved]").wait_for(state="detached")
    page.wait_for_function(
        "() => ![...document.querySelectorAll('.jp-InputPrompt')]"
        ".some(prompt => prompt.textContent.includes('*'))"
    )


def unrendered_maths(page):
    """Errors from MathJax, and text in which a formula's source still shows."""
    page.wait_for_function("() => document.querySelector('.jp-Notebook mjx-container')")
    return page.evaluate(r"""() => {
        const found = [...document.querySelectorAll('mjx-merror')].map(e => e.textContent);
        for (const cell of document.querySelectorAll('.jp-Notebook .jp-RenderedMarkdown')) {
            const copy = cell.cloneNode(true);
            copy.querySelectorAll('mjx-container, code').forEach(e => e.remove());
            found.push(...copy.textContent.match(/.{0,20}(\$(?!\d)|\\|\*\*).{0,20}/g) ?? []);
            for (const formula of cell.querySelectorAll('mjx-container'))
                if (formula.querySelector('[style*="color: red"]')) found.push(formula.textContent);
        }
        return found;
    }""")
