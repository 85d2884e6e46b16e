"""Time and weigh the website and the static decks, and time the live figures in Chromium."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import print_header, print_row, print_versions

# isort: split
from browser import browser_page

# Takes each control through its stops twice. The first pass loads the frames, and the second finds
# them loaded. A move has been answered when its picture is decoded, and the screen is next painted.
SWEEP = """async figure => {
    const image = figure.querySelector('img'), times = [[], []];
    const painted = () => new Promise(requestAnimationFrame);
    figure.scrollIntoView({behavior: 'instant'});
    for (const control of figure.querySelectorAll('input, select')) {
        const count = control.options?.length ?? Number(control.max) + 1;
        for (const pass of times)
            for (let stop = 0; stop < count; stop++) {
                const start = performance.now();
                control[control.options ? 'selectedIndex' : 'value'] = stop;
                control.dispatchEvent(new Event('input'));
                while (figure.classList.contains('loading')) await new Promise(setTimeout);
                if (figure.classList.contains('failed')) throw Error('a frame is missing');
                await image.decode();
                await painted();
                pass.push(performance.now() - start);
            }
    }
    return times;
}"""


def megabytes(folder: Path) -> str:
    return f"{sum(path.stat().st_size for path in folder.rglob('*') if path.is_file()) / 1e6:.0f}"


def build(what: str, scratch: Path, command: str, *options: str) -> Path:
    """Run a command with the cache in ``scratch``, and print its time and its size."""
    out, start = scratch / what, time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "lecture_lib.classroom", command, "--out", str(out), *options],
        env=os.environ | {"COPULA_COURSE_CACHE": str(scratch / "cache")},
        stdout=subprocess.DEVNULL,
        check=True,
    )
    frames = len(list(out.glob("frames/*/*.webp")))
    print_row(what, f"{time.perf_counter() - start:.0f}", megabytes(out), frames)
    return out


def time_the_controls(site: Path) -> None:
    first: list[float] = []
    again: list[float] = []
    with browser_page() as page:
        for path in sorted(site.glob("notebooks/*.html")):
            page.goto(path.as_uri())
            page.evaluate("async () => { await window.MathJax?.startup?.promise }")
            for figure in page.locator(".live[data-frames]").all():
                loading, loaded = figure.evaluate(SWEEP)
                first += loading
                again += loaded
    print_header("Frame", "Moves", "Median (ms)", "Slowest (ms)")
    for name, times in ("first pass", first), ("once loaded", again):
        print_row(name, len(times), f"{statistics.median(times):.0f}", f"{max(times):.0f}")


if __name__ == "__main__":
    print_versions(["numpy", "matplotlib", "pillow", "sphinx"])
    with tempfile.TemporaryDirectory() as place:
        scratch = Path(place)
        print_header("Build", "Seconds", "MB", "Frames")
        site = build("site, first", scratch, "site")
        build(
            "site, with slides and wheel", scratch, "site", "--slides", "--url", "http://localhost"
        )
        build("site, still", scratch, "site", "--still")
        build("slides", scratch, "slides")
        build("slides, still", scratch, "slides", "--still")
        time_the_controls(site)
