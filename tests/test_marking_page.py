"""Mark written answers in a real browser, and take the marks in."""

import base64
import io
from pathlib import Path

import pytest
from browser import browser_page, in_browser
from classes import code_cell, table, worked, zipped
from PIL import Image

from lecture_lib.classroom.cli import main
from lecture_lib.classroom.handout import student_copy
from lecture_lib.problems.source import find_set

SET = find_set("02")
GRADE = ["grade", "02", "sent.zip", "--out", "out"]
MARKUP = "<script>document.title = 'x'</script><img src=x onerror=\"document.title = 'x'\">"
pytestmark = pytest.mark.usefixtures("in_scratch")


def picture(width):
    stream = io.BytesIO()
    Image.effect_noise((width, width), 99).save(stream, "png")
    return base64.b64encode(stream.getvalue()).decode()


def answering(text):
    return worked(student_copy(SET, "class"), SET, [], problem_8=text)


@in_browser
def test_answers_are_shown_beside_the_rubric_and_marked_there(capsys):
    plotted = answering(rf"Since $a_1 < b_1$ and $$\varphi''(t) \ge 0,$$ it is convex. {MARKUP}")
    plot = code_cell("")
    plot["outputs"] = [{"output_type": "display_data", "data": {"image/png": picture(30)}}]
    plotted["cells"].insert(-2, plot)
    pasted = answering("![proof](attachment:proof.png)")
    pasted["cells"][-3]["attachments"] = {"proof.png": {"image/png": picture(600)}}
    files = {"ada.ipynb": plotted, "bo.ipynb": pasted}
    files["cy.ipynb"] = answering(f"![from Colab](data:image/png;base64,{picture(40)})")
    files |= {"di/a.ipynb": answering(""), "di/proof.pdf": b"%PDF", "ed.ipynb": answering("")}
    zipped(Path(), files)
    assert main(GRADE) == 0
    assert [row["status"] for row in table("out/grades.csv")] == [*["to mark"] * 4, "graded"]
    assert table("out/marks.csv")[2]["answer"] == "![from Colab](picture)"

    with browser_page() as page:
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(Path("out/marking.html").resolve().as_uri())
        page.locator("aside li mjx-container svg").first.wait_for()
        ada, rubric = page.locator("section").first, page.get_by_text("Rubric.")
        assert ada.locator("mjx-container").count() == 2 and MARKUP in ada.inner_text()
        assert page.title() == "Marking 02_archimedean"
        assert rubric.bounding_box()["x"] > ada.bounding_box()["x"] + ada.bounding_box()["width"]
        page.wait_for_function("() => [...document.images].every((image) => image.complete)")
        assert page.evaluate("[...document.images].map((i) => i.naturalWidth)") == [30, 600, 40]
        assert Path("out", page.get_by_text("di/proof.pdf").get_attribute("href")).exists()

        ada.get_by_label("Comment").fill('=Très "bien", mostly')
        ada.get_by_label("Mark").click()
        page.keyboard.type("12.5\n16\n")  # more than the problem has, so the page stays there
        page.keyboard.press("Backspace")
        page.reload()  # which loses nothing
        with page.expect_download() as saving:
            page.get_by_role("button").click()
        saving.value.save_as(f"out/{saving.value.suggested_filename}")

        assert main(GRADE) == 0 and not list(Path("out").glob("marks-from-page*"))
        assert [row["problem_8"] for row in table("out/grades.csv")] == ["12.5", "1", "", "", "0"]
        page.reload()
        assert page.get_by_role("status").inner_text() == "3 of 5 answers are marked."
    assert main(GRADE) == 0
    page = Path("out/feedback/ada.html").read_text(encoding="utf-8")
    assert "Comment: =Très &#34;bien&#34;, mostly" in page

    Path("out/marks-from-page.csv").write_text("key,mark,comment\nk0123456789ab,3,\n")
    assert main(GRADE) == 1 and "another class or set" in capsys.readouterr().err


def test_a_proof_elsewhere_awaits_a_mark_and_a_new_picture_needs_a_new_one():
    def statuses(width):
        pasted = answering("![image.png](attachment:image.png)")
        pasted["cells"][-3]["attachments"] = {"image.png": {"image/png": pictures[width]}}
        zipped(Path(), files | {f"PS2_ada{attempt}_a.ipynb": pasted})
        assert main(GRADE) == 0
        return [row["status"] for row in table("out/grades.csv")]

    attempt, pictures = "_attempt_2026-10-05-23-41-07", {width: picture(width) for width in (5, 6)}
    commented = answering("")
    commented["cells"].append(code_cell("# It is convex, since both terms are positive."))
    files = {f"PS2_bo{attempt}_a.ipynb": commented}
    for name, typed in ("cy", "It is convex."), ("di", "There is no student submission text"):
        files[f"PS2_{name}{attempt}_a.ipynb"] = answering("")
        files[f"PS2_{name}{attempt}.txt"] = f"Name: X\n\nSubmission Field:\n{typed}\n"
    assert statuses(5) == ["to mark", "to mark", "to mark", "graded"]
    marks = Path("out/marks.csv")
    marks.write_bytes(marks.read_bytes().replace(b"problem_8,,", b"problem_8,3,", 1))
    assert (statuses(5)[0], statuses(6)[0]) == ("graded", "to mark")
    files[f"PS2_ada{attempt}_proof.HEIC"] = b"a photograph"
    assert statuses(5)[0] == "to mark"
