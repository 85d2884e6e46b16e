"""Run the real ``copula-course start`` and drive its JupyterLab in headless Chromium."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import sync_playwright

SETTING = "COPULA_COURSE_BROWSER"  # a path, or a name on the PATH
NAMES = ["google-chrome", "google-chrome-stable", "chromium", "chromium-browser", "chrome"]
ON_MACOS = [
    "Google Chrome.app/Contents/MacOS/Google Chrome",
    "Chromium.app/Contents/MacOS/Chromium",
]
ON_WINDOWS = ["Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe"]
QUIET = ["--disable-background-networking", "--disable-component-update", "--no-pings"]


def find_chromium():
    """The path of the browser that the setting names, or else of any Chrome or Chromium."""
    if chosen := os.environ.get(SETTING):
        return shutil.which(chosen)
    places = list(NAMES)
    if sys.platform == "darwin":
        folders = ["/Applications", os.path.expanduser("~/Applications")]
        places += [os.path.join(folder, name) for name in ON_MACOS for folder in folders]
    if sys.platform == "win32":
        settings = ["PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"]
        folders = list(filter(None, map(os.environ.get, settings)))
        places += [os.path.join(folder, name) for name in ON_WINDOWS for folder in folders]
    return next(filter(None, map(shutil.which, places)), None)


# For a test whose fixtures are slow: it looks for the browser before they run.
in_browser = pytest.mark.usefixtures("chromium")


def require_chromium():
    """The browser's path. Without one, skip the test; but fail it in CI, or if one was named."""
    if path := find_chromium():
        return path
    if chosen := os.environ.get(SETTING):
        pytest.fail(f"{SETTING} names {chosen}, which is no program here", pytrace=False)
    missing = f"no Chrome or Chromium was found; install one, or put its path in {SETTING}"
    if os.environ.get("CI", "").lower() not in ("", "0", "false"):
        pytest.fail(f"{missing}. In CI, the browser tests must run", pytrace=False)
    pytest.skip(missing)


@contextlib.contextmanager
def jupyterlab(scratch):
    """Yield the server's record of itself: its ``url``, ``token`` and ``hostname``."""
    folders = {f"JUPYTER_{k.upper()}_DIR": str(scratch / k) for k in ("config", "data", "runtime")}
    command = [sys.executable, "-m", "lecture_lib.classroom", "start", str(scratch / "course")]
    with open(scratch / "server.log", "w") as log:
        server = subprocess.Popen(
            [*command, "--", "--no-browser", "--allow-root", "--expose-app-in-browser"],
            env=os.environ | folders,
            stdout=log,
            stderr=log,
        )
        try:
            for _ in range(600):
                # The server announces itself a moment before it has written its record.
                record = "".join(p.read_text() for p in scratch.glob("runtime/jpserver-*.json"))
                if record.rstrip().endswith("}"):
                    break
                assert server.poll() is None, (scratch / "server.log").read_text()
                time.sleep(0.1)
            yield json.loads(record)
        finally:
            server.terminate()
            server.wait(60)


@contextlib.contextmanager
def browser_page(width=1280, height=900):
    path = require_chromium()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        page = browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(90_000)
        yield page
        browser.close()


def open_lesson(page, server, name):
    workspace = f"lab/workspaces/{name[:2]}"
    page.goto(f"{server['url']}{workspace}/tree/notebooks/{name}?token={server['token']}")
    page.locator(".jp-Notebook .jp-RenderedMarkdown h1").wait_for()
    page.get_by_text("| Idle").wait_for()


def open_lab(page, server):
    """Load JupyterLab with no notebook, ready for ``switch_to``."""
    page.goto(f"{server['url']}lab?reset&token={server['token']}")
    page.locator(".jp-Launcher").wait_for()


def switch_to(page, path, kernel=False):
    """Replace the open notebook by another, which is much quicker than loading the page again."""
    script = """async ([path, kernel]) => {
        const app = window.jupyterapp;
        await app.restored;
        for (const widget of [...app.shell.widgets('main')]) widget.dispose();
        const kernelPreference = {shouldStart: kernel, canStart: kernel};
        const panel = await app.commands.execute('docmanager:open', {path, kernelPreference});
        await panel.context.ready;
        await panel.revealed;
        window.notebook = panel.content;
    }"""
    page.evaluate(script, [path, kernel])
    page.wait_for_function(
        """() => notebook.widgets.length && notebook.widgets.every(cell => cell.node.isConnected
            && !cell.isPlaceholder() && (cell.model.type != 'markdown'
                || cell.node.querySelector('.jp-RenderedMarkdown > *')))""",
        polling=100,
    )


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


def unrendered_maths(page, texts=".jp-Notebook .jp-RenderedMarkdown"):
    """Errors from MathJax, and ``texts`` in which a formula's source still shows."""
    page.locator(texts).locator("mjx-container").first.wait_for(state="attached")
    script = r"""texts => {
        const errors = document.querySelectorAll('mjx-merror, [data-mjx-error]');
        const found = [...errors].map(e => e.textContent);
        for (const cell of document.querySelectorAll(texts)) {
            const copy = cell.cloneNode(true);
            copy.querySelectorAll('mjx-container, code, pre').forEach(e => e.remove());
            found.push(...copy.textContent.match(/.{0,20}(\$(?!\d)|\\|\*\*).{0,20}/g) ?? []);
            for (const formula of cell.querySelectorAll('mjx-container'))
                if (formula.querySelector('[style*="color: red"], [fill=red]'))
                    found.push(formula.textContent);
        }
        return found;
    }"""
    return page.evaluate(script, texts)
