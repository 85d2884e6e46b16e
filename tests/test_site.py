"""The website: built once, and then read in headless Chromium."""

import json
import re
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit

import pytest
from browser import browser_page, in_browser
from hosts import served
from lessons import LESSONS, OUTLINES, ROOT, read
from playwright.sync_api import expect

import lecture_lib as ll
from lecture_lib import figures as fg
from lecture_lib.classroom import publish
from lecture_lib.classroom.frames import cache, frames_of
from lecture_lib.classroom.handout import study_copies
from lecture_lib.classroom.site import build, build_site
from lecture_lib.classroom.site.front import TOUR, front_page
from lecture_lib.classroom.site.notebooks import WIDGET_VIEW, page_of

PHONE = 375
PUBLISHED = "https://example.org/copulas/"

# Opens all that is folded, waits for the maths, and lists what a reader would find wrong.
FAULTS = r"""async () => {
    const article = document.querySelector('article'), all = s => [...article.querySelectorAll(s)];
    const found = all('details[open]').map(e => 'not folded: ' + e.textContent);
    all('details').forEach(e => e.open = true);
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    for (const e of all('mjx-merror, mjx-container [style*="color: red"], .problematic'))
        found.push('bad markup: ' + (e.closest('.math') ?? e.parentElement).textContent);
    const copy = article.cloneNode(true);
    copy.querySelectorAll('mjx-container, code, pre, dt, .cell_output').forEach(e => e.remove());
    found.push(...copy.textContent.match(/.{0,20}(\$(?![\d”])|\\|\*\*|``).{0,20}/g) ?? []);
    for (const image of all('img'))
        if (!image.naturalWidth || !image.alt.includes(' ')) found.push('image: ' + image.src);
    const root = document.documentElement, edge = root.clientWidth + 1;
    if (root.scrollWidth > edge) found.push('the page scrolls sideways');
    const fits = e => e.getBoundingClientRect().right <= edge;
    const boxed = e => e != article && (
        getComputedStyle(e).overflowX == 'auto' && fits(e) || boxed(e.parentElement));
    for (const e of all('p, pre, code, table, img, dt, mjx-math'))
        if (!fits(e) && !boxed(e)) found.push('too wide: ' + e.outerHTML.slice(0, 150));
    return found;
}"""

# Pages of one kind differ only in their articles, and to load each afresh is slow.
SWAP_ARTICLE = """async address => {
    const page = new DOMParser().parseFromString(await (await fetch(address)).text(), 'text/html');
    const article = document.querySelector('article');
    window.MathJax?.typesetClear?.();
    article.innerHTML = page.querySelector('article').innerHTML;
    await window.MathJax?.typesetPromise?.([article]);
    await Promise.allSettled([...article.querySelectorAll('img')].map(image => image.decode()));
}"""

HEADERS = [
    # Under this policy, a request to any other host is not sent, and is a console error.
    ("Content-Security-Policy", "default-src 'self' 'unsafe-inline' 'unsafe-eval' data:"),
    ("Cache-Control", "max-age=600"),
]


class Page(HTMLParser):
    """A built page's anchors, the addresses that it names, and its images' alt texts."""

    def __init__(self, path):
        super().__init__()
        self.ids, self.addresses, self.alts = {""}, set(), []
        self.text = path.read_text(encoding="utf-8")
        self.feed(self.text)

    def handle_starttag(self, tag, attributes):
        named = dict(attributes)
        self.ids.add(named.get("id"))
        self.addresses |= {named[key] for key in ("href", "src") if key in named}
        if tag == "img":
            self.alts.append(named.get("alt"))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """With the frames of lesson 00. To draw those of the others would take minutes."""
    out = tmp_path_factory.mktemp("web") / "le cours"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(cache.SETTING, str(tmp_path_factory.mktemp("cache")))
        patch.setattr(build, "frames_of", lambda lessons: frames_of(lessons[:1]))
        build_site(out, slides=True, url=PUBLISHED)
    return out


@pytest.fixture(scope="module")
def pages(site):
    paths = [path for path in site.rglob("*.html") if not {"_static", "slides"} & {*path.parts}]
    return {path.relative_to(site).as_posix(): Page(path) for path in sorted(paths)}


@pytest.fixture(scope="module")
def address(site):
    """The site is served below the root, as it is when published."""
    with served(site.parent, HEADERS) as (root, _):
        yield f"{root}{site.name}/"


@pytest.fixture
def phone():
    errors = []
    with browser_page(PHONE, 740) as page:
        page.set_default_timeout(30_000)
        page.on("console", lambda m: m.type == "error" and errors.append((page.url, m.text)))
        page.on("pageerror", lambda error: errors.append((page.url, error.message)))
        yield page
    assert errors == []


def test_every_link_and_anchor_leads_somewhere(site, pages):
    for name, page in pages.items():
        for link in page.addresses:
            target = urlsplit(urljoin(name, link))
            path = unquote(target.path)
            if not target.scheme:
                assert (site / path).is_file(), (name, link)
                assert path not in pages or unquote(target.fragment) in pages[path].ids, (
                    name,
                    link,
                )


def test_every_notebook_is_a_page_with_its_figures_and_a_download(site, pages):
    notebooks = {f"notebooks/{path.name}": json.loads(path.read_bytes()) for path in LESSONS}
    notebooks |= {f"exercises/{name}": blank for name, blank in study_copies().items()}
    for name, notebook in notebooks.items():
        page = pages[name.replace(".ipynb", ".html")]
        download = json.loads((site / "downloads" / name).read_bytes())
        assert PUBLISHED in "".join(download["cells"].pop(0)["source"]) and download == notebook
        assert f"../downloads/{name}" in page.addresses
        assert f"downloads/{name}" in pages["downloads.html"].addresses
        outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", [])]
        figures = [output for output in outputs if "image/png" in output.get("data", {})]
        assert page.alts == [figure["metadata"]["image/png"]["alt"] for figure in figures]
        live = sum(WIDGET_VIEW in figure["data"] for figure in figures)
        mark = 'class="live"' if "00_" in name else "This figure is live in JupyterLab"
        assert page.text.count(mark) == live
        folded = [
            c for c in notebook["cells"] if c["metadata"].get("jupyter", {}).get("source_hidden")
        ]
        assert page.text.count("Show the code") == len(folded)
        assert "# Room for your own work" not in page.text and "BEGIN SOLUTION" not in page.text


def test_the_docs_and_every_public_name_are_there(pages):
    for path in (ROOT / "docs").glob("*.md"):
        assert f"docs/{path.stem}.html" in pages["search.html"].addresses  # so, in the navigation
    anchors = set().union(*(page.ids for page in pages.values()))
    assert {
        f"{module.__name__}.{name}" for module in (ll, fg) for name in module.__all__
    } <= anchors
    assert {"lecture_lib.Copula.cdf", "lecture_lib.PowerGDB.reflected"} <= anchors


@in_browser
def test_every_page_reads_well_on_a_phone(phone, address, pages):
    faults, loaded = {}, None
    for name in sorted(pages.keys() - {"search.html", "genindex.html"}):
        kind = Path(name).parent, "tex-chtml.js" in pages[name].text
        if kind == loaded:
            phone.evaluate(SWAP_ARTICLE, address + name)
        else:
            phone.goto(address + name)
            loaded = kind
        faults[name] = phone.evaluate(FAULTS)
    assert {name: found for name, found in faults.items() if found} == {}


@in_browser
def test_the_menu_and_the_search_lead_to_a_lesson(phone, address):
    phone.goto(address)
    phone.locator(".primary-toggle:visible").click()
    phone.locator("dialog").get_by_role("link", name="Glossary").click()
    phone.wait_for_url("**/glossary.html")
    phone.locator(".search-button__button:visible").click()
    phone.locator("input[type=search]:visible").fill("frailty")
    phone.keyboard.press("Enter")
    phone.locator("ul.search .context", has_text="frailty").first.wait_for()
    phone.locator("ul.search a[href*='notebooks/04_sampling.html']").first.click()
    phone.wait_for_url("**/04_sampling.html*")


def test_the_front_page_leads_to_every_lesson_and_leaves_installing_to_its_own_page(site, pages):
    article = re.search(r"(?s)<article.*</article>", pages["index.html"].text)[0]
    parts = [re.findall(r'href="notebooks/(\d\d)', part) for part in article.split("<h2>Part")[1:]]
    assert [(part[0], part[-1], len(part)) for part in parts] == [
        ("01", "08", 8),
        ("09", "13", 5),
        ("14", "17", 4),
    ]
    assert "pip install" not in article and "docs/installing.html" in article
    assert "run copula-course start" in re.sub("<[^>]*>", "", pages["docs/installing.html"].text)
    assert "slides/index.html" in article


def test_the_decks_in_the_site_use_the_lessons_pictures(site):
    assert len(list(site.glob("slides/*.html"))) == len(OUTLINES) + 1
    for outline in OUTLINES:
        deck = Page(site / f"slides/{outline.stem}.html")
        pictures = [link for link in deck.addresses if "png" in link]
        assert pictures and all(link.startswith("../figures/notebooks/") for link in pictures)
        assert all((site / "slides" / link).is_file() for link in deck.addresses - {"data:,"})


def test_all_that_is_numbered_has_an_anchor_and_its_mentions_lead_there(pages):
    for path in LESSONS:
        text = "\n".join(cell.source for cell in read(path).cells if cell.cell_type == "markdown")
        page = pages[f"notebooks/{path.stem}.html"]
        labels = re.findall(r"(?m)^(?:> )?\*\*([A-Z]\w+) (\d+)\.(\d+)", text)
        labels += [("equation", *tag) for tag in re.findall(r"\\tag\{(\d+)\.(\d+)\}", text)]
        assert labels and {"-".join(label).lower() for label in labels} <= page.ids
        assert page.text.count('<blockquote class="statement ') == text.count("\n> **")
    for name, page in pages.items():
        unlinked = re.sub(r"(?s)<(a|pre|code|h\d|head)\b.*?</\1>|<[^>]*>", "", page.text)
        if name.startswith(("notebooks", "exercises")):
            assert re.findall(r"(?:Theorem|Definition|Figure) \d+\.\d+", unlinked) == [], name
        for anchor, words in re.findall(r'class="mention[^>]*#([\w-]+)">([^<]*)', page.text):
            assert re.findall(r"\d+", anchor) == re.findall(r"\d+", words)


@in_browser
def test_a_link_to_a_theorem_brings_it_into_view(phone, address):
    phone.goto(address + "notebooks/16_extremes.html")
    phone.get_by_role("link", name="Theorem 11.5").first.click()
    phone.wait_for_url("**/11_constructions.html#theorem-11-5")
    phone.evaluate("async () => { await MathJax.startup.promise; await document.fonts.ready }")
    label = phone.locator(":target .number-label")
    expect(label).to_contain_text("Theorem 11.5")
    expect(label).to_be_in_viewport()


@in_browser
@pytest.mark.parametrize("name", ["index.html", "notebooks/00_start_here.html"])
@pytest.mark.parametrize("by_server", [True, False], ids=["served", "from the disk"])
def test_a_live_figure_answers_to_its_controls(phone, site, address, name, by_server):
    requests = []
    phone.on("request", lambda request: requests.append(request.url))
    phone.goto(address + name if by_server else (site / name).as_uri())
    image, slider = phone.locator(".live img"), phone.get_by_role("slider")
    expect(slider).to_have_attribute("aria-valuetext", "0.75")
    assert not any(".webp" in url for url in requests)
    slider.press("Home")
    phone.get_by_role("combobox", name="family").select_option("Frank")
    expect(slider).to_have_attribute("aria-valuetext", "0.50")
    expect(image).to_have_attribute("src", re.compile(r"/frames/[\w-]+/2\.webp"))
    assert image.evaluate("async image => { await image.decode(); return image.naturalWidth }") > 0


def test_the_page_on_installing_names_the_wheel_that_the_site_holds(site, pages):
    text = re.sub("<[^>]*>", "", pages["docs/installing.html"].text)
    wheels = re.findall(rf"pip install .*{PUBLISHED}(\S+\.whl)", text)
    assert len(wheels) == 2 and all((site / wheel).is_file() for wheel in wheels)


@in_browser
def test_a_lesson_prints_in_the_light_theme_with_its_proofs_but_not_its_solutions(phone, address):
    state = """() => [document.documentElement.dataset.theme, ...['Proof', 'Solution'].map(word =>
        [...document.querySelectorAll('details[open] > summary')].some(
            summary => summary.textContent.includes(word)))]"""
    phone.emulate_media(color_scheme="dark")
    phone.goto(address + "notebooks/01_sklar.html")
    phone.evaluate(f"() => addEventListener('beforeprint', () => window.printed = ({state})())")
    phone.pdf(page_ranges="1")
    assert phone.evaluate("() => printed") == ["light", True, False]
    assert phone.evaluate(state) == ["dark", False, False]


@in_browser
def test_on_a_phone_the_contents_close_when_a_section_is_chosen(phone, address):
    phone.goto(address + "notebooks/00_start_here.html")
    phone.locator(".secondary-toggle:visible").click()
    phone.locator("dialog").get_by_role("link", name="Notation").click()
    expect(phone.locator("dialog[open]")).to_have_count(0)
    expect(phone.locator("#notation h2")).to_be_in_viewport()


def test_the_upload_button_says_that_it_needs_a_kernel(pages):
    assert "The Upload button needs a running notebook" in pages["notebooks/09_fitting.html"].text


def test_a_lesson_that_fails_stops_the_build_and_nothing_is_written(tmp_path, monkeypatch):
    lesson = json.loads(LESSONS[0].read_bytes())
    next(cell for cell in lesson["cells"] if cell["id"] == "imports")["source"] = "1 / 0"
    fill(tmp_path, {LESSONS[0].name: json.dumps(lesson)})
    monkeypatch.setenv(cache.SETTING, str(tmp_path / "cache"))
    monkeypatch.setattr(build, "course_notebooks", lambda: tmp_path)
    with pytest.raises(ValueError, match='its cell "imports" raises ZeroDivisionError'):
        build_site(tmp_path / "out")
    assert not (tmp_path / "out").exists()


def notebook_of(*cells):
    title = {"cell_type": "markdown", "metadata": {}, "source": ["# Title"]}
    return {"cells": [title, *cells], "metadata": {}, "nbformat": 4, "nbformat_minor": 4}


def test_jupyter_markdown_is_respelled_for_myst():
    text = "<details><summary>Why $x$?</summary>\nSee [this](01_sklar.ipynb#Sklar's-theorem)."
    cell = {"cell_type": "markdown", "metadata": {}, "source": text}
    source = page_of(notebook_of(cell), "notebooks/lesson.ipynb")[0]["cells"][1]["source"]
    assert "\n\nWhy $x$?\n\n" in source and "(01_sklar.ipynb#sklars-theorem)" in source


def test_a_figure_without_alt_text_is_refused():
    output = {"output_type": "display_data", "data": {"image/png": ""}, "metadata": {}}
    cell = {"cell_type": "code", "metadata": {}, "source": "plot()", "outputs": [output]}
    with pytest.raises(ValueError, match="no alt text"):
        page_of(notebook_of(cell), "notebooks/lesson.ipynb")


def test_a_warning_stops_the_build_and_nothing_is_written(tmp_path, monkeypatch):
    def gather(source, *_, **__):
        (source / "_verbatim").mkdir(parents=True)
        (source / "index.md").write_text("# Title\n\n[a link](nowhere.md)\n")

    monkeypatch.setattr(build, "gather", gather)
    with pytest.raises(ValueError, match=r"(?m)^index\.md:3.*nowhere"):
        build_site(tmp_path / "out", still=True)
    assert not (tmp_path / "out").exists()


def test_decks_that_were_built_apart_are_not_taken_over(tmp_path):
    publish.publish(fill(tmp_path / "decks", {"index.html": "mine"}), tmp_path / "out/slides")
    with pytest.raises(ValueError, match="holds decks from the command slides"):
        build_site(tmp_path / "out", slides=True)


def test_a_front_page_without_its_figure_is_explained():
    tour = json.loads(LESSONS[0].read_bytes())
    for cell in tour["cells"]:
        cell["outputs"] = []
    with pytest.raises(ValueError, match="run that lesson and save it"):
        front_page({TOUR: tour}, with_slides=False)


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "out").write_text("mine")
    for out in tmp_path / "out", tmp_path / "out/below":
        with pytest.raises(ValueError, match="is a file"):
            build_site(out)


def fill(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != publish.RECORD)
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def test_a_rebuild_replaces_and_removes_only_its_own_files(tmp_path):
    out = fill(tmp_path / "out", {"CNAME": "mine", "a/notes.txt": "mine", "same": "mine"})
    first = {"index.html": "1", "a/old": "1", "b/old": "1", "edited": "1", "same": "mine"}
    publish.publish(fill(tmp_path / "first", first), out)
    fill(out, {"edited": "mine"})
    publish.publish(fill(tmp_path / "second", {"index.html": "2"}), out)
    mine = dict.fromkeys(["CNAME", "a/notes.txt", "edited", "same"], "mine")
    assert contents(out) == {"index.html": "2", **mine}
    assert not (out / "b").exists()


@pytest.mark.parametrize("name", ["index.html", "new.html", "new.html/inside", "folder"])
def test_a_file_in_the_way_stops_everything(tmp_path, name):
    out = tmp_path / "out"
    publish.publish(fill(tmp_path / "first", {"a.html": "1", "index.html": "1"}), out)
    before = contents(fill(out, {name: "mine"}))
    second = dict.fromkeys(["a.html", "index.html", "new.html", "folder/page.html"], "2")
    with pytest.raises(ValueError, match=f"would replace {name.split('/')[0]} in"):
        publish.publish(fill(tmp_path / "second", second), out)
    assert contents(out) == before


def test_an_interrupted_build_can_be_repeated(tmp_path, monkeypatch):
    def write_until_b(path, content, write=publish.write_whole):
        if path.name == "b":
            raise OSError("the disk is full")
        write(path, content)

    out = tmp_path / "out"
    publish.publish(fill(tmp_path / "1", dict.fromkeys("ab", "1")), out)
    with monkeypatch.context() as patch, pytest.raises(OSError, match="full"):
        patch.setattr(publish, "write_whole", write_until_b)
        publish.publish(fill(tmp_path / "2", dict.fromkeys("ab", "2")), out)
    publish.publish(fill(tmp_path / "3", dict.fromkeys("ab", "3")), out)
    assert contents(out) == dict.fromkeys("ab", "3")


def test_a_damaged_record_is_explained(tmp_path):
    with pytest.raises(ValueError, match="damaged"):
        build_site(fill(tmp_path, {publish.RECORD: "{"}))
