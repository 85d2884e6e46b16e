"""Each kind of control, worked in a real JupyterLab. ``.ci/oldest`` repeats it on ipywidgets 7."""

import nbformat
from browser import browser_page, in_browser, jupyterlab, open_lesson, run_all
from nbformat import v4

CODE = """
import lecture_lib as ll
from lecture_lib import figures as fg

@fg.live("A title.", a=fg.slider("a", 0, 1, 0.5), m=fg.menu("m", {"one": 1, "two": 2}),
         t=fg.entry("t", "before"))
def figure(ax, a, m, t):
    ax.set_title(f"{a:.2f} {m} {t}")

def report(_change):
    title = figure.figure.axes[0].get_title()
    upload.description = f"{title} {ll.read_pairs(upload).sum():.0f}"

upload = fg.upload_button()
upload.observe(report, "value")
"""


@in_browser
def test_a_slider_a_menu_an_entry_and_an_upload_reach_the_kernel(tmp_path):
    cell = v4.new_code_cell(CODE, outputs=[v4.new_output("stream", text="not yet run")])
    notebook = v4.new_notebook(cells=[v4.new_markdown_cell("# Controls"), cell])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    with jupyterlab(tmp_path) as server, browser_page() as page:
        nbformat.write(notebook, tmp_path / "course/notebooks/controls.ipynb")
        open_lesson(page, server, "controls.ipynb")
        run_all(page)
        first = page.locator("img.widget-image").get_attribute("src")
        page.locator(".noUi-handle, .ui-slider-handle").press("ArrowRight")
        page.locator(f"img.widget-image:not([src='{first}'])").wait_for()
        page.locator(".widget-dropdown select").select_option(index=1)
        page.locator(".widget-text input").fill("after")
        page.locator(".widget-text input").press("Enter")
        with page.expect_file_chooser() as chooser:
            page.locator(".widget-upload").click()
        file = {"name": "pairs.csv", "mimeType": "text/csv", "buffer": b"x,y\n1,2\n3,4"}
        chooser.value.set_files(file)
        page.locator(".widget-upload", has_text="0.51 2 after 10").wait_for()
        assert page.locator("[data-mime-type$=stderr], .jupyter-widgets-error-widget").count() == 0
