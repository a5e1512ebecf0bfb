"""What a study measures, and how it shows that."""

import csv
from functools import partial

import pytest

import splitmodel as sm
from splitmodel._experiments.studies.rows import Row, compared
from splitmodel._plots.saving import blank_axes, save

ODD = r"=SUM(A1) $\x_{1 & 50%"


def two_jobs(k):
    return sm.Instance([k, 1], setup=1, machines=2)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    path = tmp_path_factory.mktemp("study") / "rows.csv"
    run = partial(
        sm.study,
        ["uniform", two_jobs],
        [(2, 3), 4],
        seeds=[3, 5],
        formulations={ODD: "lst", "strong": sm.formulations.LSTStrong()},
        methods=["lst-strong", "hssw"],
        solvers=["highs", sm.Solver("highs", {"presolve": "off"})],
        output=path,
        workers=1,
    )
    return run(), path, run


@pytest.mark.slow
def test_rows_agree_with_gap_and_solve(finished):
    rows = finished[0].rows
    assert len(rows) == 3 * (1 + 4 * 2)
    assert [row.seed for row in rows if row.role == "optimum"] == [3, 5, None]
    for row in rows:
        instance = two_jobs(4)
        if row.generator == "uniform":
            instance = sm.generate("uniform", machines=2, jobs=3, seed=row.seed)
        if row.name == "hssw":
            assert (row.status, row.ratio) == ("refused", None)
            continue
        found = sm.gap(instance, "lst" if row.name == ODD else "lst-strong")
        assert (row.status, row.proven) == ("done", True)
        assert row.optimum == pytest.approx(found.optimum)
        if row.role == "formulation":
            assert row.ratio == pytest.approx(found.gap)
        elif row.role == "method":
            assert row.ratio == pytest.approx(row.value / found.optimum)
            assert row.lower_bound == pytest.approx(found.lower_bound)
            assert 1 - 1e-9 <= row.ratio <= row.guarantee


def test_the_file_gives_back_the_rows(finished):
    study, path, run = finished
    before = path.read_bytes()
    assert run().rows == study.rows
    assert path.read_bytes() == before


def test_the_summary_is_over_the_seeds(finished):
    study = finished[0]
    line = study.summary()[0]
    ratios = [r.ratio for r in study.rows if r[:2] + r[3:6] == line[:5]]
    assert (line.cases, line.measured, line.proven) == (2, 2, 2)
    assert line[8:11] == pytest.approx((min(ratios), sum(ratios) / 2, max(ratios)))


def test_a_users_text_stays_text(finished, tmp_path):
    study, path, _ = finished
    with path.open() as file:
        rows = list(csv.DictReader(file))
    assert {row["format"] for row in rows} == {"splitmodel-study/1"}
    assert {row["name"] for row in rows if "SUM" in row["name"]} == {"'" + ODD}
    assert r"=SUM(A1) \$\textbackslash{}x\_\{1 \& 50\%" in study.latex()

    ax = sm.plot_study(study, blank_axes())
    save(ax, tmp_path / "study.svg")
    drawn = [line.get_ydata()[0] for line in ax.get_legend_handles_labels()[0]]
    assert drawn == [line.mean for line in study.summary() if line.measured]
    assert r"\$" in ax.get_legend().get_texts()[0].get_text()


def measured(role, lower, value):
    return Row("g", "1", 0, role, "n", "s", "done", lower_bound=lower, value=value)


@pytest.mark.parametrize(
    ("role", "ends", "optimum", "ratios"),
    [
        ("formulation", (4, 4), (6, 8), (1.5, 2)),
        ("formulation", (2, 4), (8, 8), (2, 4)),
        ("formulation", (4, None), (8, 8), (1, 2)),
        ("formulation", (0, 0), (0, 0), (1, 1)),
        ("formulation", (4, 4), None, (None, None)),
        ("method", (2, 10), (5, 8), (1.25, 2)),
        ("method", (4, 10), None, (1, 2.5)),
    ],
)
def test_an_unproven_ratio_is_an_interval(role, ends, optimum, ratios):
    row = compared(measured(role, *ends), optimum and measured("optimum", *optimum))
    assert (row.ratio_low, row.ratio) == ratios
    assert row.proven == (ratios == (1, 1))
    assert (r"$\le$" in sm.Study((row,)).latex()) == (ratios[0] != ratios[1])


def test_a_bound_above_the_optimum_is_not_reported():
    row = compared(measured("formulation", 9, 9), measured("optimum", 8, 8))
    assert (row.status, row.lower_bound, row.ratio) == ("failed", None, None)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"generators": []}, "no generator"),
        ({"formulations": []}, "no formulation or method"),
        ({"formulations": "lts"}, "Unknown formulation"),
        ({"formulations": ["lst", "lst"]}, "repeated"),
        ({"methods": "lst >> oops"}, "Unknown operator"),
        ({"solvers": "nothing-of-the-kind"}, "nothing-of-the-kind"),
        ({"sizes": ["big"]}, "no size"),
        ({"sizes": [3]}, "No size fits"),
        ({"sizes": [(2, 3), 3]}, "fits none"),
        ({"options": {"beta": 3}}, "Unknown option"),
        ({"options": {"mode": "spilt"}}, "Did you mean 'split'"),
        ({"options": {"jobs": 3}}, "Give sizes"),
        ({"seeds": 0}, "number of seeds"),
        ({"time_limit": -1}, "time limit"),
        ({"executor": 4}, "no executor"),
        ({"workers": 0}, "workers"),
    ],
)
def test_bad_arguments_fail_before_any_work(changes, words, tmp_path):
    arguments = {"generators": "uniform", "sizes": [(2, 3)], "formulations": "lst"}
    with pytest.raises(sm.InputError, match=words):
        sm.study(**arguments | changes, output=tmp_path / "rows.csv")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_the_command_saves_rows_a_table_and_a_plot(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.py").write_text(
        "import splitmodel as sm\nclass Own(sm.formulations.LST): ...\n"
    )
    flags = ["--generator", "lst-gap", "--size", "1,2", "--workers", 1, "-o", "s.csv"]
    flags += ["--formulation", "lst", "--method", "own.py:Own >> pseudotree"]
    first = cli("study", *flags, "--plot", "s.png", "--latex", "s.tex")
    assert first.status == 0, first.err
    assert "2.1600" in first.out
    assert "2.1600" in (tmp_path / "s.tex").read_text()
    assert (tmp_path / "s.png").read_bytes().startswith(b"\x89PNG")

    again = cli("study", *flags, "--json").json
    assert [row["status"] for row in again["rows"]] == ["done"] * 6
    assert again["summary"][0]["worst"] == pytest.approx(3 / 1.8)
    assert cli("study", *flags, "--time-limit", 5).status == 2
