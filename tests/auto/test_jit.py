import math
import time

import numpy as np
import pytest

from splitmodel.improvement import _jit
from splitmodel.improvement._makespan.annealing import kernel
from splitmodel.improvement._makespan.annealing.coding import encode, shop_of
from splitmodel.improvement._makespan.annealing.state import TARGET, Forest
from tests.auto.drawing import draw
from tests.auto.test_makespan import begin


def compiled(subject):
    while not subject.ready(math.inf) and subject.pending:
        time.sleep(0.05)
    return subject.ready(math.inf)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    _jit._cache.cache_clear()
    yield tmp_path / "cache"
    _jit._cache.cache_clear()


def example():
    return (np.array([1]),)


def test_machine_code_and_python_make_the_same_moves():
    assert compiled(kernel.KERNEL)
    for features in ({"unrelated", "setups"}, {"families", "releases"}):
        best, prices = begin(draw(1, "split", features, jobs=20, plain=True))
        shop, ends = shop_of(best.instance, prices, floor=0), []
        for run in (kernel.anneal, kernel.KERNEL):
            forest = Forest.of(*encode(shop, best.schedule), shop.price, seed=5)
            forest.totals[TARGET] = best.value
            run(shop, forest, 1000, 1.0)
            ends.append(np.concatenate([forest.parent, forest.totals]).tolist())
        assert ends[0] == ends[1]


def test_a_kernel_works_without_a_writable_cache_and_with_a_damaged_one(cache):
    cache.write_text("A file stands where the folder should be.")
    first, second = (_jit.Kernel(_jit.uniform, example) for _ in range(2))
    drawn = first(*example())
    assert compiled(first)
    assert first(*example()) == drawn

    for file in first._folder.rglob("*.nb?"):
        file.write_bytes(b"damaged")
    assert not compiled(second)
    assert second(*example()) == drawn
    assert not second._done.exists()  # The next process compiles afresh.


def test_a_short_run_does_not_start_the_compiler(cache):
    assert not _jit.Kernel(_jit.uniform, example).ready(0.01)
    assert not cache.exists()
