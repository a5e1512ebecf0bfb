"""An output that cannot be written is refused early, or else saved somewhere else."""

import errno
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import splitmodel as sm
from splitmodel._methods.catalogue import METHODS
from splitmodel._methods.resolve import resolve_method
from splitmodel._plots.fractional import fractional_of
from splitmodel._plots.possible import may_round
from tests.data import EXAMPLES
from tests.experiments.test_study_faults import InProcess

LOOMS = EXAMPLES / "looms.json"
SOLVE = "solve", LOOMS, "--method", "lst"
BOUND = "bound", LOOMS, "--formulation", "lst"
GAP = "gap", LOOMS, "--formulation", "lst"
SEARCH = "search", "--formulation", "lst", "--machines", 2, "--jobs", 2, "--rounds", 1
STUDY = "study", "--generator", "lst-gap", "--size", 1, "--formulation", "lst"
OUTPUTS = [
    (*SOLVE, "-o", ".json"),
    (*SOLVE, "-o", ".xlsx"),
    (*SOLVE, "--plot", ".svg"),
    (*BOUND, "--write", ".lp"),
    (*BOUND, "--plot", ".svg"),
    (*GAP, "--certificate", ".json"),
    (*SEARCH, "-o", ".json"),
    ("generate", "lst-gap", "-k", 1, "-o", ".csv"),
    ("convert", LOOMS, "-o", ".tsv"),
    (*STUDY, "--latex", ".tex"),
    (*STUDY, "--plot", ".svg"),
]


def label(words):
    return f"{words[0]} {words[-2]} {words[-1]}"


@pytest.fixture(autouse=True)
def _folders(tmp_path, monkeypatch):
    """Works in ``work``, with ``temporary`` and ``home`` beside it."""
    for name in "work", "temporary", "home":
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "home")


@pytest.fixture
def fail(monkeypatch):
    """Makes a method of ``Path`` fail where a path that it gets fits a pattern."""

    def arrange(method, pattern, code):
        real = getattr(Path, method)

        def failing(*arguments, **keywords):
            paths = (a.absolute() for a in arguments if isinstance(a, Path))
            if any(path.match(pattern) for path in paths):
                raise OSError(code, os.strerror(code))
            return real(*arguments, **keywords)

        monkeypatch.setattr(Path, method, failing)

    return arrange


@pytest.fixture
def no_work(monkeypatch):
    def work(*_, **__):
        pytest.fail("The work began.")

    for name in "solve", "bound", "gap", "search", "study", "generate", "write":
        monkeypatch.setattr(sm, name, work)
    monkeypatch.setattr(sm.Context, "start", work)


def spare_in(message):
    return Path(re.search(r"is saved as (.+?)( instead)?\.$", message, re.M)[1])


@pytest.mark.parametrize("words", [*OUTPUTS, (*STUDY, "-o", ".csv")], ids=label)
@pytest.mark.usefixtures("no_work")
def test_an_unwritable_output_is_refused_before_the_work(cli, fail, words):
    *command, ending = words
    for folder in f"folder{ending}", "closed", "full":
        Path(folder).mkdir()
    Path(f"kept{ending}").write_text("old")
    fail("open", "kept.*", errno.EACCES)
    fail("write_bytes", "closed/*", errno.EACCES)
    fail("write_bytes", "full/*", errno.ENOSPC)
    before = set(Path().rglob("*"))

    for name, cause in [
        (f"folder{ending}", "it is a folder"),
        (f"absent/out{ending}", "folder does not exist"),
        (f"kept{ending}", "Permission denied"),
        (f"closed/out{ending}", "Permission denied"),
        (f"full/out{ending}", "No space"),
        ("n" * 300 + ending, "Cannot write nnn"),
        ("out.docx", "End the name in"),
    ]:
        status, out, err = cli(*command, name)
        assert (status, out, err.count("\n")) == (2, "", 1)
        assert cause in err
    assert set(Path().rglob("*")) == before


@pytest.mark.usefixtures("no_work")
def test_what_the_result_cannot_become_is_refused_before_the_work(cli):
    jobs = [{"name": "bell\a", "processing": 1}]
    Path("in.json").write_text(json.dumps({"machines": 2, "jobs": jobs}))
    picture = "--plot", "out.png", "--picture"
    for words, cause in [
        (("solve", "in.json", "-o", "out.xlsx"), "workbook cannot hold"),
        (("solve", "in.json", *picture, "loads"), "no fractional"),
        (("solve", LOOMS, "--method", "exact", *picture, "support"), "no fractional"),
        ((*SEARCH, "-o", "n" * 245 + ".json"), "certificate.json"),
    ]:
        status, _, err = cli(*words)
        assert status == 2
        assert cause in err


@pytest.mark.parametrize("name", sorted(set(METHODS.names()) - {"auto"}))
def test_a_picture_is_refused_just_for_the_methods_that_cannot_give_it(name):
    method, _ = resolve_method(name)
    for mode in "split", "preemptive", "nonpreemptive":
        for objective in "makespan", "weighted-completion":
            instance = sm.Instance([3, 3], machines=2, mode=mode, objective=objective)
            try:
                result = sm.solve(instance, name)
            except sm.InputError:
                continue
            if may_round(method, instance):
                assert fractional_of(result).x.sum() == pytest.approx(2)
            else:
                with pytest.raises(sm.InputError, match="no fractional"):
                    fractional_of(result)
            return
    pytest.fail("No instance suits the method.")


def test_auto_draws_the_relaxation_that_it_rounded(cli):
    options = "--time-limit", 30, "--plot", "out.svg", "--picture", "support"
    assert cli("solve", LOOMS, *options).status == 0
    assert "support graph" in Path("out.svg").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("words", OUTPUTS, ids=label)
def test_a_file_that_got_locked_is_saved_beside_itself(cli, fail, monkeypatch, words):
    *command, ending = words
    if command[0] == "study":  # Spares the start of a process.
        found = sm.study("lst-gap", 1, formulations="lst", executor=InProcess())
        monkeypatch.setattr(sm, "study", lambda *_, **__: found)
    (path := Path(f"out{ending}")).write_text("old")
    fail("replace", path.name, errno.EACCES)

    status, out, err = cli(*command, path)
    assert (status, path.read_text()) == (2, "old")
    assert out
    assert f"Cannot write {path}: Permission denied." in err
    spare = spare_in(err)
    assert (spare.parent, spare.suffix) == (Path(), ending)
    assert spare.stat().st_size > 50


@pytest.mark.parametrize(
    ("full", "place"), [(["work"], "temporary"), (["work", "temporary"], "home")]
)
def test_a_full_disk_sends_the_result_to_another(cli, fail, tmp_path, full, place):
    for folder in full:
        fail("replace", f"{folder}/*", errno.ENOSPC)
    status, out, err = cli(*SOLVE, "-o", "out.json", "--json")
    assert (status, spare_in(err).parent) == (2, tmp_path / place)
    assert json.loads(spare_in(err).read_text()) == json.loads(out)
    assert list(Path().iterdir()) == []


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="It needs /dev/full.")
def test_a_device_that_is_really_full_gives_no_traceback(tmp_path):
    for name in "out.xlsx", "out.pdf":
        Path(name).symlink_to("/dev/full")
    run = subprocess.run(
        [
            sys.executable,
            "-m",
            "splitmodel",
            *SOLVE,
            "-o",
            "out.xlsx",
            "--plot",
            "out.pdf",
        ],
        env=os.environ | {"TMPDIR": str(tmp_path / "temporary")},
        capture_output=True,
        text=True,
    )
    assert (run.returncode, "Traceback" in run.stderr) == (2, False)
    workbook, picture = map(spare_in, re.findall("Error: .*", run.stderr))
    assert sm.read_result(workbook, sm.read(LOOMS)).method == "lst"
    assert picture.read_bytes().startswith(b"%PDF")


def test_with_no_room_anywhere_the_answer_is_still_printed(cli, fail):
    fail("replace", "*", errno.ENOSPC)
    outcome = cli(*SOLVE, "-o", "out.json", "--json")
    assert (outcome.status, outcome.json["method"]) == (2, "lst")
    assert "No other folder" in outcome.err


@pytest.mark.parametrize(
    ("broken", "other"),
    [
        ("matplotlib.figure.Figure.savefig", "out.xlsx"),
        ("openpyxl.Workbook", "out.svg"),
    ],
)
def test_an_error_of_a_library_costs_only_its_file(cli, monkeypatch, broken, other):
    monkeypatch.setattr(broken, lambda *_, **__: 1 / 0)
    status, _, err = cli(*SOLVE, "-o", "out.xlsx", "--plot", "out.svg")
    assert (status, err.count("\n")) == (2, 1)
    assert set(Path().iterdir()) == {Path(other), spare_in(err)}
    assert cli("check", LOOMS, spare_in(err)).status == 0


def test_a_report_that_cannot_be_printed_is_saved(cli, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("splitmodel._cli.solve.print_json", full)
    monkeypatch.setattr("splitmodel._cli.outputs.silence_stdout", lambda: None)
    status, _, err = cli(*SOLVE, "--json")
    assert status == 2
    assert cli("check", LOOMS, spare_in(err)).status == 0


def test_a_search_that_cannot_save_its_state_goes_on_in_another_file(cli, fail):
    fail("replace", "out.search.json", errno.ENOSPC)
    _, out, err = cli(*SEARCH, "-o", "out.json")
    [saved] = json.loads(spare_in(err).read_text())["searches"].values()
    assert saved["rounds"] == 1
    assert str(spare_in(err)) in out
    assert cli("check", "out.json", "out.certificate.json").status == 0
