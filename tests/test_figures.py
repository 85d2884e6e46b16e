"""The behaviour of a live figure, a tree and a table."""

import pytest

import lecture_lib as ll
from lecture_lib import figures as fg


def gumbel_figure():
    @fg.live("A sample.", tau=fg.slider("τ", -1, 1, 0.5))
    def sample(ax, tau):
        fg.scatter(ax, ll.Gumbel.from_kendall_tau(tau), n=50)

    return sample


def test_an_impossible_setting_shows_a_sentence_and_recovers():
    figure = gumbel_figure()
    first = figure.image.value
    figure.controls["tau"].value = -0.5
    (notice,) = figure.figure.texts
    assert "Gumbel cannot reach" in " ".join(notice.get_text().split())
    assert figure.image.value != first
    figure.controls["tau"].value = 0.5
    assert figure.problem is None and figure.image.value == first


def test_axes_follow_data_that_grow():
    @fg.live("A line.", top=fg.slider("top", 1, 99, 1, step=1))
    def figure(ax, top):
        ax.plot([0, top])

    figure.set(top=99)
    quick = bytes(figure.figure.canvas.buffer_rgba())
    figure.figure.canvas.draw()
    assert figure.figure.axes[0].get_ylim()[1] > 99
    assert quick == bytes(figure.figure.canvas.buffer_rgba())


def test_an_error_in_the_first_frame_is_raised():
    with pytest.raises(ZeroDivisionError):
        fg.live("Nothing.", x=fg.slider("x", 0, 1, 0.0))(lambda ax, x: 1 / x)


def test_a_family_keeps_its_colour_when_turned():
    assert fg.colour(ll.Gumbel) == fg.colour(ll.Gumbel(2).rotated(90)) != fg.colour(ll.Frank)
    assert fg.name(ll.Gumbel(2).rotated(180)) == "Gumbel (180°)"


def test_a_tree_rolls_back():
    root = fg.choice({"safe": 4, "risky": fg.chance({"bad": (0.25, 12), "good": (0.75, 0)})})
    assert (root.best, root.value) == ("risky", 3)
    with pytest.raises(ValueError, match="add up to 1"):
        fg.chance({"only": (0.5, 1)})


def test_a_table_escapes_text_and_never_writes_minus_zero():
    table = ll.Table({"<b>": {"x": -1e-9, "y": -2}}, {"y": "$.0f"})
    assert table.lines[1] == ["<b>", "0.000", "-$2"]
    assert "&lt;b&gt;" in table._repr_html_()


def test_a_folded_table_hides_behind_its_summary_in_a_notebook_alone():
    table = ll.Table({"a": {"x": 1}})
    page, text = table._repr_html_(), repr(table)
    folded = table.folded("<b> & more")
    summary = "<summary>&lt;b&gt; &amp; more</summary>"
    assert folded._repr_html_() == f"<details>{summary}{page}</details>"
    assert page.startswith("<table") and table._repr_html_() == page
    assert repr(folded) == repr(table) == text


def test_a_symbol_stands_upright_on_the_vertical_axis_and_words_do_not():
    @fg.live("Three squares.", columns=3, label=fg.menu("label", ["v", "the second level"]))
    def figure(square, plain, renamed, label):
        fg.unit_square(square)
        plain.set_ylabel(label)
        fg.unit_square(renamed)
        renamed.set_ylabel(label)

    for label, angles in ("v", [0, 0, 0]), ("the second level", [0, 90, 90]), ("v", [0, 0, 0]):
        figure.set(label=label)
        assert [ax.yaxis.label.get_rotation() for ax in figure.figure.axes] == angles


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("top", [1, 6])
def test_surfaces_fill_their_figure(top):
    @fg.live("Two surfaces.", columns=2, surfaces=[0, 1], theta=fg.slider("θ", 1, 3, 2.0))
    def figure(left, right, theta):
        for ax in left, right:
            fg.surface(ax, ll.Clayton(theta), top=top, grid=8)

    left, right = (ax.get_position() for ax in figure.figure.axes)
    assert min(left.height, right.height) > 0.8 and left.x1 < right.x0
