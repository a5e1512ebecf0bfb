from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

import splitmodel as sm
from splitmodel._plots.saving import blank_axes, save
from tests.data import EXAMPLES

NAMES = ["$x^$", "<b>&amp;", "_a\x1b"]
INSTANCE = sm.Instance(
    [[9, 9, 30], [9, 10, 31]], setup=1, jobs=NAMES, machines=["$", "m"]
)


@pytest.fixture(scope="module")
def result():
    return sm.solve(INSTANCE, "lst-strong", beta=0.9)


def spans(collection):
    corners = np.array([path.vertices[:, 0] for path in collection.get_paths()])
    return corners.min(axis=1), corners.max(axis=1)


def test_the_chart_shows_each_setup_each_piece_and_the_bound(result):
    ax, s = sm.plot_gantt(result, blank_axes()), result.schedule
    setups, work = map(spans, ax.collections)
    assert np.allclose(setups, [s.start, s.start + s.setup])
    assert np.allclose(work, [s.start + s.setup, s.end])
    assert ax.lines[0].get_xdata()[0] == result.lower_bound


def test_a_family_has_one_colour_and_releases_are_marked():
    instance = sm.Instance(
        [[1, 1, 1]], families=[1, 1], family=[0, 1, 0], release=[0, 7, 0]
    )
    ax = sm.plot_gantt(
        sm.Schedule.from_sequence(instance, [0] * 3, range(3)), blank_axes()
    )
    first, second, third = map(tuple, ax.collections[1].get_facecolor())
    assert first == third != second
    assert ax.lines[0].get_xdata().tolist() == [7]


def test_a_billion_machines_are_one_bar(tmp_path):
    instance = sm.Instance([1e9], machines=10**9)
    ax = sm.plot_gantt(
        sm.Schedule(instance, [0], [0], 1e-9, 0, 0, 1, 10**9), blank_axes()
    )
    save(ax, tmp_path / "chart.png")
    assert len(ax.collections[1].get_paths()) == 1


@pytest.mark.parametrize("plot", [sm.plot_gantt, sm.plot_support])
def test_names_stay_text_in_svg(result, plot, tmp_path):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        save(plot(result, blank_axes()), tmp_path / "picture.svg")
    text = "".join(ElementTree.parse(tmp_path / "picture.svg").getroot().itertext())
    assert "$x^$" in text
    assert "<b>&amp;" in text


def test_the_support_graph_has_each_edge_once(result):
    dropped, whole, a_set = (
        len(lines.get_segments())
        for lines in sm.plot_support(result, blank_axes()).collections
    )
    assert dropped + whole + a_set == np.count_nonzero(
        result.phases[0].output.solution.x
    )
    assert whole + a_set == len(result.schedule)
    assert a_set == 2


def test_the_loads_are_those_before_and_after(result):
    before, after = sm.plot_loads(result, blank_axes()).containers
    assert max(before.datavalues) == pytest.approx(result.lower_bound)
    assert max(after.datavalues) == pytest.approx(result.value)


def test_a_result_without_a_relaxation_has_no_support():
    with pytest.raises(sm.InputError, match="no fractional solution"):
        sm.plot_support(sm.solve(INSTANCE, "exact"))


@pytest.mark.parametrize(
    ("ending", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_solve_draws_in_the_format_of_the_ending(cli, tmp_path, ending, start):
    path = tmp_path / f"chart.{ending}"
    assert (
        cli("solve", EXAMPLES / "looms.json", "--method", "lst", "--plot", path).status
        == 0
    )
    assert path.read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("arguments", "title"),
    [
        (["solve", "--method", "lst", "--picture", "loads"], "loads before and after"),
        (["solve", "--method", "lst", "--picture", "support"], "support graph"),
        (["bound", "--formulation", "lst"], "support graph"),
    ],
)
def test_the_commands_draw_the_other_pictures(cli, tmp_path, arguments, title):
    cli(*arguments, EXAMPLES / "looms.json", "--plot", tmp_path / "picture.svg")
    assert title in (tmp_path / "picture.svg").read_text("utf-8")


def test_a_notebook_gets_a_table_with_names_escaped(result):
    cells = ElementTree.fromstring(
        f"<p>{result._repr_html_().replace(chr(27), '')}</p>"
    )
    texts = [cell.text for cell in cells.iter("td")]
    assert {"Lower bound", "<b>&amp;"} <= set(texts)
