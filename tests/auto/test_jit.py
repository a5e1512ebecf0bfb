import math
import os
import platform
import shutil
import subprocess
import sys

import numpy as np
import pytest

from splitmodel._heuristics.makespan.annealing import kernel
from splitmodel._heuristics.makespan.annealing.coding import encode, forest_data
from splitmodel._heuristics.makespan.annealing.forest import TARGET, Forest
from splitmodel._support import kernels as _jit
from tests.auto.drawing import draw
from tests.auto.test_makespan import begin
from tests.data import ROOT


def compiled(subject):
    while not subject.ready(math.inf) and subject.pending:
        subject._compiler.join()
    return subject.ready(math.inf)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    _jit._cache.cache_clear()
    yield tmp_path / "cache"
    _jit._cache.cache_clear()


def example():
    return (np.array([1]),)


@pytest.mark.slow
def test_machine_code_and_python_make_the_same_moves():
    assert compiled(kernel.KERNEL)
    for features in ({"unrelated", "setups"}, {"families", "releases"}):
        best, prices = begin(draw(1, "split", features, jobs=20, plain=True))
        data, ends = forest_data(best.instance, prices, floor=0), []
        for run in (kernel.anneal, kernel.KERNEL):
            forest = Forest.of(*encode(data, best.schedule), data.price, seed=5)
            forest.totals[TARGET] = best.value
            run(data, forest, 1000, 1.0)
            ends.append(np.concatenate([forest.parent, forest.totals]).tolist())
        assert ends[0] == ends[1]


def fresh():
    return _jit.Kernel(_jit.uniform, example)


@pytest.fixture
def filled(request):
    """A cache that holds the code of ``fresh``, copied to save compiling it."""
    known = fresh()
    assert compiled(known)
    cache = request.getfixturevalue("cache")
    shutil.copytree(known._folder, cache / "splitmodel" / known._folder.name)
    return cache


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def in_a_process(code, **variables):
    """Runs code with the names of this module, and returns what it prints."""
    command = [sys.executable, "-c", f"from tests.auto.test_jit import *; {code}"]
    done = subprocess.run(
        command, env=os.environ | variables, cwd=ROOT, capture_output=True, check=True
    )
    return done.stdout.decode().split()


@pytest.mark.slow
def test_one_folder_serves_all_hosts_and_survives_without_jit(filled, monkeypatch):
    before = contents(filled)
    monkeypatch.setattr(platform, "node", lambda: "another")
    again = fresh()
    assert again.ready(math.inf)
    assert again._compiler is None

    assert in_a_process("print(compiled(fresh()))", NUMBA_DISABLE_JIT="1") == ["False"]
    assert contents(filled) == before


@pytest.mark.slow
def test_another_processor_compiles_in_the_background(filled):
    code = "k = fresh(); print(k.ready(math.inf), compiled(k))"
    assert in_a_process(code, NUMBA_CPU_NAME="generic") == ["False", "True"]
    assert fresh().ready(math.inf)


def test_a_lock_left_behind_and_damaged_code_stop_nothing(filled):
    first, second = fresh(), fresh()
    drawn = first(*example())
    (first._folder / "lock").touch()
    assert compiled(first)

    for file in first._folder.rglob("*.nb?"):
        file.write_bytes(b"damaged")
    assert not second.ready(math.inf)
    assert compiled(second)
    assert first(*example()) == second(*example()) == drawn


@pytest.mark.slow
def test_without_a_writable_cache_nothing_is_left_behind(cache, tmp_path):
    cache.write_text("A file stands where the folder should be.")
    (temporary := tmp_path / "temporary").mkdir()
    code = "print(compiled(fresh())); kernel.KERNEL.prepare()"
    assert in_a_process(code, TMPDIR=str(temporary)) == ["True"]
    assert not any(temporary.iterdir())


def test_the_tests_have_their_own_cache():
    assert ".pytest_cache" in _jit._cache().parts


def test_a_short_run_does_not_start_the_compiler(cache):
    assert not _jit.Kernel(_jit.uniform, example).ready(0.01)
    assert not cache.exists()
