import json
import re
import shutil

import pytest

from splitmodel._cli.main import COMMANDS
from splitmodel._problem import MODES, OBJECTIVES
from tests.data import EXAMPLES

LOOMS = EXAMPLES / "looms.json"


def test_solve_reports_to_people(cli):
    status, out, _ = cli("solve", LOOMS, "--method", "lst-strong")
    assert status == 0
    for text in ("Makespan", "39.57353", "above the optimum", "2.618034", "loom B"):
        assert text in out


def test_a_saved_result_passes_check_and_a_tampered_one_fails(cli, tmp_path):
    path = tmp_path / "result.json"
    result = cli("solve", LOOMS, "--method", "lst", "-o", path, "--json").json
    assert result == json.loads(path.read_text())
    assert cli("check", LOOMS, path, "--json").json == {"valid": True, "violations": []}

    first, *others = result["pieces"]
    for change, message in [
        ({"value": 40}, "stated value is 40"),
        ({"lower_bound": 99}, "exceeds"),
        ({"status": "optimal"}, "status is optimal"),
        ({"pieces": others}, "sum to"),
        ({"pieces": [first | {"job": "silk"}, *others]}, "unknown job 'silk'"),
    ]:
        path.write_text(json.dumps(result | change))
        outcome = cli("check", LOOMS, path)
        assert outcome.status == 1
        assert message in outcome.out


def test_check_takes_the_overrides_that_solve_took(cli, tmp_path):
    path = tmp_path / "result.json"
    cli("solve", LOOMS, "--setup", 0, "--method", "lst", "-o", path)
    assert cli("check", LOOMS, path).status == 1
    assert cli("check", LOOMS, path, "--setup", 0).status == 0


def test_bound_and_gap_agree_on_each_solver(cli, solver):
    arguments = LOOMS, "--formulation", "lst-strong", "--solver", solver, "--json"
    bound, gap = cli("bound", *arguments).json, cli("gap", *arguments).json
    assert gap["lower_bound"] == bound["lower_bound"]
    assert (gap["optimum"], gap["proven"]) == (pytest.approx(41), True)
    assert gap["gap"] == pytest.approx(41 / bound["lower_bound"])


def test_a_users_file_is_bounded_rounded_and_written(cli, tmp_path):
    own = f"{EXAMPLES / 'half_lifted.py'}:half_lifted"
    bound = cli(
        "bound", LOOMS, "--formulation", own, "--write", tmp_path / "m.lp", "--json"
    )
    result = cli(
        "solve", LOOMS, "--method", f"{own} >> pseudotree", "--beta", 0.7, "--json"
    )
    assert result.json["lower_bound"] == bound.json["lower_bound"]
    assert "load(0)" in (tmp_path / "m.lp").read_text()


def test_an_error_in_a_users_file_names_its_line(cli, tmp_path):
    (path := tmp_path / "mine.py").write_text(
        "def f(i, c):\n    print(c)\n    return i.p\n"
    )
    status, out, err = cli("bound", LOOMS, "--formulation", f"{path}:f", "--json")
    assert (status, out) == (2, "")
    assert "mine.py, line 3: AttributeError" in err


def test_list_shows_what_exists(cli):
    listed = cli("list", "--json").json
    assert "Theorem 3" in listed["methods"]["lst-strong"]
    assert listed["solvers"]["highs"] == "Installed."
    assert "pseudotree" in cli("list").out


def test_a_long_schedule_is_summarised(cli, tmp_path):
    (path := tmp_path / "many.txt").write_text("p p_cmax 60 3\n" + "7 " * 60 + "0")
    out = cli("solve", path, "--method", "shmoys-tardos").out
    assert "60 pieces" in out
    assert len(out.splitlines()) < 20


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.json"], "absent.json: Cannot be read"),
        ([LOOMS, "--method", "shmoys-tardos"], "--mode nonpreemptive"),
        ([LOOMS, "--solver", "nope"], "Unknown solver"),
        ([LOOMS, "--setup", "-1"], "setup time"),
        ([LOOMS, "--machines", "7"], "machines differ"),
        ([LOOMS, "--time-limit", "nan"], "time limit"),
        ([LOOMS, "-o", "absent/result.json"], "folder does not exist"),
    ],
)
def test_bad_input_is_one_line_and_status_2(cli, arguments, message):
    status, out, err = cli("solve", *arguments, "--json")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_no_answer_is_status_1(cli):
    assert cli("solve", LOOMS, "--method", "lst", "--time-limit", 0).status == 1


def test_the_input_is_never_overwritten(cli, tmp_path):
    path = shutil.copy(LOOMS, tmp_path / "looms.json")
    assert cli("solve", path, "-o", path).status == 2
    assert path.read_text() == LOOMS.read_text()


def test_the_help_names_each_objective_and_mode(cli):
    # The help spells them out, since their own modules load NumPy.
    _, shown, _ = cli("solve", "--help")
    for flag, names in ("--objective NAME", OBJECTIVES), ("--mode MODE", MODES):
        text = " ".join(shown.partition(flag)[2].partition(".")[0].split())
        text = text.replace("- ", "-")  # A line may break at a hyphen.
        assert re.split(", | or ", text) == list(names)


def test_the_example_in_each_commands_help_runs(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(EXAMPLES / "looms.csv", "jobs.csv")
    for example in COMMANDS.values():
        command, *arguments = example.split()
        assert f"Example: splitmodel {example}" in cli(command, "--help").out
        hurry = ["--time-limit", 0.2] if command in ("solve", "search") else []
        assert cli(command, *arguments, *hurry).status == 0, example
