"""Studies whose cases, workers, files or own process come to harm."""

import errno
import os
import secrets
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context

import pytest

import splitmodel as sm
from splitmodel._experiments.studies import isolation, measuring, running
from tests.data import EXAMPLES

MINE = """
import splitmodel as sm
SCALE = 1
def scaled(x):
    return SCALE * x
def mine(k):
    return sm.Instance([scaled(k)], machines=2)
"""
SCRIPT = """
import pathlib, sys, time
import splitmodel as sm

@sm.formulation("from-a-script")
def mine(instance, guess):
    return sm.formulations.LST().model(instance, guess)

def wait(done, total):
    if done == 3 and len(sys.argv) > 1:
        pathlib.Path("rows.csv").read_bytes()  # This must not end the lock.
        print("three", flush=True)
        time.sleep(600)

sm.study("uniform", [(2, 3)], seeds=4, formulations="from-a-script",
         output="rows.csv", workers=1, progress=wait)
"""


def defined(source, name):
    """Defines a function as a notebook does: with no file behind it."""
    namespace = {"__name__": "__main__"}
    exec(source, namespace)
    return namespace[name]


class InProcess(ThreadPoolExecutor):
    """Spares the tests of files the start of a process, and notes what was run."""

    def __init__(self):
        super().__init__(1)
        self.cases = []

    def submit(self, _, run, case, *rest):
        self.cases.append(case.row)
        return super().submit(measuring.measure, case)


def small(path, source=MINE, **changes):
    """Returns a small study, and the cases that it had to run."""
    arguments = {"sizes": [1, 2], "formulations": {"é": "lst"}} | changes
    with InProcess() as pool:
        found = sm.study(
            defined(source, "mine"), output=path, executor=pool, **arguments
        )
    return found, pool.cases


@pytest.mark.slow
def test_each_fault_costs_only_its_row():
    def raises(instance):
        print("noise on standard output")
        return 1 / 0

    def dies(instance):
        os._exit(3)

    def exits(instance):
        sys.exit("enough")

    found = sm.study("lst-gap", 1, formulations=[raises, dies, exits, "lst"], workers=1)
    statuses = [row.status for row in found.rows]
    assert statuses == ["done", "failed", "crashed", "failed", "done"]
    assert "test_study_faults.py, line" in found.rows[1].message
    assert "ZeroDivisionError" in found.rows[1].message
    assert "exit status 3" in found.rows[2].message
    assert not isolation._children


def test_code_that_never_returns_is_stopped(monkeypatch):
    def holds_the_gil(instance):
        return sum(range(10**18))

    monkeypatch.setattr(running, "GRACE_SECONDS", 0.5)
    found = sm.study(
        "lst-gap", 1, formulations=holds_the_gil, time_limit=0, optimum=False
    )
    assert [(row.status, row.lower_bound) for row in found.rows] == [("timeout", None)]


def test_a_case_out_of_time_keeps_valid_ends():
    with InProcess() as pool:
        found = sm.study("lst-gap", 2, formulations="lst", time_limit=0, executor=pool)
    optimum, row = found.rows
    assert (optimum.status, row.status, row.proven) == ("timeout", "timeout", False)
    assert row.ratio_low <= 2.16 <= row.ratio


def test_a_generator_that_ignores_its_seed_gives_no_ratio():
    def unseeded(k):
        return sm.Instance([1 + secrets.randbits(40)], machines=k)

    with InProcess() as pool:
        row = sm.study(unseeded, 2, formulations="lst", executor=pool).rows[1]
    assert (row.status, row.ratio) == ("failed", None)
    assert "two different instances" in row.message


@pytest.mark.slow
def test_a_killed_study_resumes(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    command, path = [sys.executable, "script.py"], tmp_path / "rows.csv"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*command, "wait"], cwd=tmp_path, **pipes) as first:
        try:
            assert first.stdout.readline().strip() == b"three"
            with pytest.raises(sm.InputError, match="running study"):
                small(path)
        finally:
            first.kill()
        first.communicate(timeout=120)  # Its worker holds the pipe until it ends too.

    saved = path.read_bytes()
    subprocess.run(command, cwd=tmp_path, check=True)
    assert saved.count(b"\n") == 4
    assert path.read_bytes().startswith(saved)
    rows = [line.split(",") for line in path.read_text().splitlines()[1:]]
    assert sorted((row[4], row[6], row[8]) for row in rows) == [
        (seed, name, "done") for seed in "0123" for name in ("from-a-script", "optimum")
    ]


def test_a_study_keeps_out_another_of_its_own_process(tmp_path):
    def intrude(*_):
        with pytest.raises(sm.InputError, match="running study"):
            small(path)

    small(path := tmp_path / "rows.csv", progress=intrude)
    assert list(tmp_path.iterdir()) == [path]


def test_a_study_whose_file_fails_goes_on_in_another(tmp_path, monkeypatch):
    def fill_the_disk(done, _):
        monkeypatch.setattr(os, "fsync", full if done == 2 else fsync)

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    fsync, path = os.fsync, tmp_path / "rows.csv"
    with pytest.warns(sm.InputWarning, match="No space.* goes on in") as told:
        found, _ = small(path, progress=fill_the_disk)
    [spare] = set(tmp_path.iterdir()) - {path}
    assert str(spare) in str(told[0].message)
    assert small(spare) == (found, [])


def own_model():
    source = "import splitmodel as sm\ndef mine(instance, guess):\n"
    body = "    return sm.formulations.LST().model(instance, guess)"
    return defined(source + body, "mine")


@pytest.mark.parametrize(
    ("subjects", "digest"),
    [
        ({"formulations": ["lst", "clp"], "methods": "lst-strong"}, "x7117aa6ea3e2"),
        ({"methods": "lst >> pseudotree"}, "xb6266fe5d6dd"),
        pytest.param(
            {"methods": {"x": sm.Chain(own_model(), "pseudotree")}},
            "xd7fc93d33f54",
            marks=pytest.mark.skipif(
                sys.version_info[:2] != (3, 11), reason="Bytecode varies by version."
            ),
        ),
    ],
)
def test_the_digests_are_those_of_the_first_release(subjects, digest, tmp_path):
    """Otherwise a study that it wrote would not resume."""
    path = tmp_path / "rows.csv"
    with InProcess() as pool:
        found = sm.study("uniform", [(2, 3)], **subjects, output=path, executor=pool)
    assert path.read_text().splitlines()[1].split(",")[1] == digest
    assert {row.instance for row in found.rows} == {"x9e1b7da9e2c1"}


@pytest.mark.parametrize("optimum", [True, False])
def test_a_false_bound_fails_with_or_without_the_optimum(optimum):
    def stretched(instance, guess):
        p, s = 1.15 * instance.processing, 1.15 * instance.setup
        longer = instance.replace(processing=p, setup=s)
        return sm.formulations.LST().model(longer, guess)

    arguments = {"formulations": stretched, "optimum": optimum}
    with InProcess() as pool:
        row = sm.study("uniform", [(2, 3)], **arguments, executor=pool).rows[-1]
    assert (row.status, row.lower_bound) == ("failed", None)
    assert ("The bound 67.57" if optimum else "gives the bound 67.57") in row.message


def test_a_file_cut_anywhere_resumes_with_nothing_lost_or_repeated(tmp_path):
    path = tmp_path / "rows.csv"
    whole, data = small(path)[0], path.read_bytes()
    ends = [k for k, byte in enumerate(data) if byte == ord("\n")]
    inside_a_letter = data.index("é".encode()) + 1
    for cut in 0, 40, inside_a_letter, *(e + d for e in ends for d in (-1, 0, 1, 9)):
        path.write_bytes(data[:cut])
        found, cases = small(path)
        kept = data[: data.rfind(b"\n", 0, cut) + 1]
        assert len(cases) == 4 - max(0, kept.count(b"\n") - 1)
        assert path.read_bytes().startswith(kept)
        assert path.read_bytes().count(b"\n") == 5
        assert [row[:-3] for row in found.rows] == [row[:-3] for row in whole.rows]


@pytest.mark.parametrize(
    "changes",
    [
        {"sizes": [1, 2, 3]},
        {"time_limit": 5},
        {"formulations": {"é": "lst-strong"}},
        {"options": {"setup": 1}},
        {"source": MINE.replace("SCALE = 1", "SCALE = 2")},
        {"source": MINE.replace("* x", "+ x")},
    ],
)
def test_a_file_of_another_study_is_refused(changes, tmp_path):
    small(path := tmp_path / "rows.csv")
    before = path.read_bytes()
    with pytest.raises(sm.InputError, match="different study"):
        small(path, **changes)
    assert path.read_bytes() == before
    assert small(path, source="# A comment changes nothing.\n" + MINE)[1] == []


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: b"job,processing\na,3\n",
        lambda data: b"f",
        lambda data: data + b"my notes",
        lambda data: data + data.splitlines(keepends=True)[-1],
        lambda data: data.replace(b"done", b"done,1", 1),
        lambda data: data.replace(b"study/1", b"study/2"),
    ],
)
def test_a_foreign_or_damaged_file_is_left_alone(spoil, tmp_path):
    small(path := tmp_path / "rows.csv")
    path.write_bytes(data := spoil(path.read_bytes()))
    with pytest.raises(sm.InputError):
        small(path)
    assert path.read_bytes() == data


@pytest.fixture
def check_users_code(tmp_path, monkeypatch):
    """Runs one formulation as from a notebook, and as from a file that is then gone."""
    monkeypatch.setattr("splitmodel._language.registry.FORMULATIONS._added", {})
    source = (EXAMPLES / "half_lifted.py").read_text()
    (file := tmp_path / "own.py").write_text(source)
    cell = defined(source.replace("half-lifted", "in-a-cell"), "half_lifted")
    wanted = sm.bound(sm.Instance([5], setup=1, machines=2), cell).lower_bound

    def check(executor):
        found = sm.study(
            defined(MINE, "mine"),
            5,
            formulations=["in-a-cell", f"{file}:half_lifted"],
            methods="in-a-cell >> pseudotree",
            options={"setup": 1},
            executor=executor,
            progress=lambda *_: file.unlink(missing_ok=True),
        )
        assert [row.message for row in found.rows] == [""] * 4
        assert [r.lower_bound for r in found.rows[1:]] == pytest.approx([wanted] * 3)

    return check


def test_users_code_runs_on_a_process_pool(check_users_code):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        check_users_code(pool)


def test_a_broken_executor_blames_no_case(tmp_path):
    run = partial(sm.study, "lst-gap", 1, formulations="lst", output=tmp_path / "s.csv")
    broken = ProcessPoolExecutor(1, get_context("spawn"), os._exit, (1,))
    with broken, pytest.raises(sm.SolverError, match="executor failed"):
        run(executor=broken)
    with InProcess() as pool:
        assert [row.status for row in run(executor=pool).rows] == ["done", "done"]


@pytest.mark.slow
def test_users_code_runs_on_a_dask_cluster_whose_worker_dies(check_users_code):
    if not os.environ.get("CI"):
        pytest.importorskip("distributed")
    import dask
    from distributed import LocalCluster

    def kills_its_worker(instance):
        os.kill(worker, 9)
        os._exit(0)

    loopback = {"host": "127.0.0.1", "dashboard_address": None}
    loopback["scheduler_kwargs"] = {
        "dashboard_address": "127.0.0.1:0",
        "dashboard": False,
    }
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        LocalCluster(n_workers=1, threads_per_worker=1, **loopback) as cluster,
    ):
        address, worker = cluster.scheduler_address, cluster.workers[0].pid
        check_users_code(address)
        found = sm.study(
            "lst-gap", 1, formulations=kills_its_worker, optimum=False, executor=address
        )
    assert [row.status for row in found.rows] == ["crashed"]
