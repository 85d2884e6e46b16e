"""Where the tests look for a browser, and what they do without one."""

import os
import shutil
import subprocess
import sys

import browser
import pytest
from lessons import ROOT

BOTH_WAYS = """
from browser import browser_page, in_browser

@in_browser
def test_marked():
    raise SystemError("this must not run")

def test_unmarked():
    with browser_page():
        raise SystemError("this must not run")
"""


def program(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("#!/bin/sh\n")
    path.chmod(0o755)
    return str(path)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, an empty PATH hides no browser")
@pytest.mark.parametrize(
    ("settings", "outcome", "words"),
    [
        ({}, "2 skipped", "no Chrome or Chromium was found"),
        ({"CI": "false"}, "2 skipped", "no Chrome or Chromium was found"),
        ({"CI": "true"}, "1 failed, 1 error", "In CI, the browser tests must run"),
        ({browser.SETTING: "absent"}, "1 failed, 1 error", "names absent, which is no program"),
    ],
)
def test_a_missing_browser_skips_the_tests_except_in_ci(tmp_path, settings, outcome, words):
    for name in "browser.py", "conftest.py":
        shutil.copy(ROOT / "tests" / name, tmp_path)
    (tmp_path / "test_both.py").write_text(BOTH_WAYS)
    ours = {k: v for k, v in os.environ.items() if k not in ("CI", browser.SETTING)}
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-rs"],
        cwd=tmp_path,
        env=ours | {"PATH": str(tmp_path), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"} | settings,
        capture_output=True,
        text=True,
    )
    assert f"= {outcome} in" in run.stdout and words in run.stdout
    assert bool(run.returncode) == ("failed" in outcome) and "SystemError" not in run.stdout


@pytest.mark.skipif(sys.platform != "linux", reason="it plays each system on a machine with none")
@pytest.mark.parametrize(
    ("system", "place"),
    [
        ("linux", "bin/google-chrome"),
        ("linux", "bin/chromium"),
        ("darwin", "Applications/Google Chrome.app/Contents/MacOS/Google Chrome"),
        ("win32", "Program Files/Google/Chrome/Application/chrome.exe"),
    ],
)
def test_the_usual_places_are_searched_unless_one_is_named(tmp_path, monkeypatch, system, place):
    monkeypatch.delenv(browser.SETTING, raising=False)
    for name, folder in {"PATH": "bin", "HOME": "", "PROGRAMFILES": "Program Files"}.items():
        monkeypatch.setenv(name, str(tmp_path / folder))
    monkeypatch.setattr(browser, "sys", type("System", (), {"platform": system}))
    assert browser.find_chromium() is None
    usual, other = program(tmp_path / place), program(tmp_path / "elsewhere/brave")
    assert browser.find_chromium() == usual
    monkeypatch.setenv(browser.SETTING, other)
    assert browser.find_chromium() == other
