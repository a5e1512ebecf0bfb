import os
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

import splitmodel as sm
from splitmodel._plots import canvas
from splitmodel._plots.fonts import fallback_families
from splitmodel._plots.saving import blank_axes, save
from splitmodel._problem import Origin
from tests.data import EXAMPLES
from tests.files import planned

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


def test_the_axis_has_dates_or_the_unit():
    ax = sm.plot_gantt(planned.RESULT, blank_axes())
    labels = (label.get_text() for label in ax.get_xticklabels())
    ticks = dict(zip(ax.get_xticks(), labels, strict=True))
    assert (ticks[8], ticks[16]) == ("06:00\nFri 2027-03-05", "06:00\nMon 2027-03-08")
    assert [label.get_text() for label in ax.get_yticklabels()] == ["line 2", "line 10"]
    assert ax.lines[0].get_xdata()[0] == planned.RESULT.lower_bound

    instance = INSTANCE._with_origin(Origin(unit="minutes"))
    result = sm.solve(instance, "lst")
    assert sm.plot_gantt(result, blank_axes()).get_xlabel() == "time (minutes)"
    assert sm.plot_loads(result, blank_axes()).get_xlabel() == "load (minutes)"


def test_due_dates_are_marked_and_late_work_is_underlined():
    *_, due, late = sm.plot_gantt(planned.SCHEDULE, blank_axes()).collections
    assert due.get_offsets()[:, 0].tolist() == [20, 20, 16]
    assert np.allclose(spans(late), [[16], [17]])


@pytest.mark.parametrize("machines", [2, 5, 12])
def test_each_of_sixty_jobs_has_its_number_within_its_piece(machines):
    names = [
        f"SO-{4700 + j} with a description too long for any piece" for j in range(60)
    ]
    times = np.random.default_rng(0).uniform(3, 10, 60)
    instance = sm.Instance(times, machines=machines, jobs=names, setup=0.5)
    s = sm.Schedule.from_sequence(instance, np.arange(60) % machines, range(60))
    ax = sm.plot_gantt(s, blank_axes())
    ax.figure.draw_without_rendering()

    assert [text.get_text()[:7] for text in ax.texts] == [names[j][:7] for j in s.job]
    for k, text in enumerate(ax.texts):
        box = text.get_window_extent().transformed(ax.transData.inverted())
        assert s.start[k] <= box.xmin < box.xmax <= s.end[k] + 0.5
        assert s.machine[k] - 0.5 <= box.ymin < box.ymax <= s.machine[k] + 0.5


def test_long_names_that_differ_at_their_ends_stay_apart():
    names = [f"Injection moulding machine in hall {k}" for k in (1, 2)]
    schedule = sm.Schedule.from_sequence(sm.Instance([1], machines=names), [0], [0])
    labels = sm.plot_gantt(schedule, blank_axes()).get_yticklabels()
    assert [label.get_text() for label in labels] == [
        "Injection m…ne in hall 1",
        "Injection m…ne in hall 2",
    ]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("plot", [sm.plot_gantt, sm.plot_support, sm.plot_loads])
def test_cjk_names_are_drawn_in_a_font_that_has_them(plot, tmp_path):
    if not fallback_families("布") and not os.environ.get("CI"):
        pytest.skip("No font has CJK characters.")
    instance = INSTANCE.replace(
        jobs=["草莓", "はちみつ", "시럽"], machines=["一号", "二号"]
    )
    save(plot(sm.solve(instance, "lst"), blank_axes()), tmp_path / "picture.png")


def test_characters_that_no_font_has_get_one_note(tmp_path, monkeypatch):
    monkeypatch.setattr(canvas, "fallback_families", lambda _: [])
    schedule = sm.Schedule.from_sequence(
        sm.Instance([1], machines=["一号线"]), [0], [0]
    )
    with pytest.warns(UserWarning, match="No installed font") as notes:
        sm.save_gantt(schedule, tmp_path / "plan.png")
    assert len(notes) == 1
