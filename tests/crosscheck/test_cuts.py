"""The cuts of ``exact``, alone and together, against the model without them."""

import numpy as np
import pytest

import splitmodel as sm
from splitmodel._exact import cuts as exact_cuts
from splitmodel._exact.completion import exact_completion
from splitmodel._solvers.context import Context
from tests.crosscheck.drawing import source


def tied(seed):
    """Draws jobs of two lengths and one setup time, some of them in families."""
    rng = np.random.default_rng(seed)
    jobs, shared, released = 3, seed % 3 == 2, seed % 8 == 7
    setup = rng.choice([0, 1, 1, 4])
    family = rng.permutation([[-1, 0, 1], [-1, -1, 0], [-1, 0, 0]][seed % 3])
    return sm.Instance(
        rng.choice([6, 6, 6, 7], jobs),
        machines=int(rng.integers(1, 3 if shared or released else 4)),
        setup=np.where(family < 0, setup, 0),
        families=[setup, setup],
        family=family,
        weight=rng.choice([1, 1, 1, 1, 1, 1, 0, 2], jobs),
        release=rng.choice([0, 2], jobs) * released,
        mode="nonpreemptive" if seed % 4 == 3 else "split",
        objective="weighted-completion",
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(13))
def test_the_cuts_keep_the_optimum(seed, monkeypatch):
    instance, every = tied(seed), exact_cuts.CUTS

    def bound_with(cuts):
        monkeypatch.setattr(exact_cuts, "CUTS", cuts)
        return exact_completion(instance, Context()).lower_bound

    uncut = bound_with(())
    for cuts in (*([cut] for cut in every), every):
        assert bound_with(cuts) == pytest.approx(uncut, 1e-5), (cuts, source(instance))
