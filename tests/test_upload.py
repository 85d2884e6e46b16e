"""Files given to an upload button, as the browser of either major version of ipywidgets does."""

import json

import ipywidgets
import pytest
from lessons import ROOT, outputs_of, read

import lecture_lib as ll
from lecture_lib import figures as fg

PAIRS = ll.Clayton(4).sample(60, rng=0).round(6).tolist()
CSV = "\n".join(["loss,expense", *(f"{x},{y}" for x, y in PAIRS)]).encode()


def choose(button, **files):
    """Hand the widget the message that its view sends when files are chosen."""
    about = [{"name": name, "type": "text/csv", "size": len(c)} for name, c in files.items()]
    if ipywidgets.__version__.startswith("7."):
        state = {
            "_counter": button._counter + len(files),
            "metadata": [file | {"lastModified": 1e12} for file in about],
            "data": [None] * len(files),
        }
        places = [["data", i] for i in range(len(files))]
    else:
        state = {"value": [file | {"last_modified": 1e12} for file in about]}
        places = [["value", i, "content"] for i in range(len(files))]
    data = {"method": "update", "state": state, "buffer_paths": places}
    button._handle_msg({"content": {"data": data}, "buffers": [*map(memoryview, files.values())]})


@pytest.mark.parametrize("make", [fg.upload_button, ipywidgets.FileUpload])
def test_a_button_is_read_like_a_file(make):
    button = make()
    assert not button.value
    with pytest.raises(ValueError, match="no file has been uploaded"):
        ll.read_pairs(button)
    choose(button, first=b"a,b\n1,2\n3,4")
    assert ll.read_columns(button).tolist() == [[1, 2], [3, 4]]
    choose(button, second=CSV)
    assert ll.read_pairs(button).tolist() == PAIRS
    choose(button, first=CSV, second=CSV)
    with pytest.raises(ValueError, match="2 files"):
        ll.read_pairs(button)


def test_the_courses_button_holds_a_tuple_of_files():
    button = fg.upload_button()
    choose(button, claims=CSV)
    (file,) = button.value
    assert (file.name, file["size"], file.last_modified.year) == ("claims", len(CSV), 2001)
    assert file.content.tobytes() == CSV


def code_of_lesson_09(release):
    if release == "current":
        cells = read(ROOT / "notebooks/09_fitting.ipynb").cells
        return [cell.source for cell in cells if cell.cell_type == "code"]
    lessons = json.loads((ROOT / "tests/stored" / release / "lessons.json").read_bytes())
    return [cell["code"] for cell in lessons["09_fitting.ipynb"]]


@pytest.mark.parametrize("release", ["current", "608fbac"])
def test_lesson_09_fits_the_uploaded_file(release):
    code, names = code_of_lesson_09(release), {}

    def run(words):
        return outputs_of(next(cell for cell in code if words in cell), names)

    for words in "import lecture_lib", "def read(", "upload_button":
        run(words)
    choose(names["upload"], claims=CSV)
    _, table = run("upload.value")
    assert names["mine"].tolist() == PAIRS and "Clayton" in table
