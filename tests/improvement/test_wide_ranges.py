"""The bounds that come from sums of floats, where times differ by up to 1e18."""

import numpy as np
import pytest

import splitmodel as sm
from splitmodel._bounds import lower_bound, quick_bound
from splitmodel._problem.objectives import OBJECTIVES
from splitmodel._solvers.deadline import Deadline
from tests.improvement.completion_drawing import MODES
from tests.intervals.optima import nonpreemptive_optimum


def wide(seed, objective):
    """Draws times that are spread evenly over the range, or lie at its two ends."""
    rng = np.random.default_rng(seed)
    m, n, digits = int(rng.integers(1, 4)), rng.integers(1, 5), rng.integers(7, 19)
    rows = (m,) if rng.random() < 0.6 else ()

    def times(*shape):
        spread = np.round(10 ** rng.uniform(0, digits, shape))
        ends = rng.choice([0, 10.0**digits], shape) + rng.integers(1, 9, shape)
        drawn = (spread if rng.random() < 0.5 else ends) * (rng.random(shape) > 0.1)
        return drawn * (1 if seed % 2 else 1e-3)

    family = rng.integers(-1, 2, n) if rng.random() < 0.4 else np.full(n, -1)
    return sm.Instance(
        times(*rows, n),
        machines=m,
        setup=times(*rows, n) * (family < 0),
        families=times(*rows, 2),
        family=family,
        release=times(*rows, n) * (rng.random() < 0.5),
        weight=times(n),
        mode="nonpreemptive",
        objective=objective,
    )


def bound(instance):
    return max(quick_bound(instance), lower_bound(instance, Deadline()))


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_no_mode_has_a_bound_above_the_best_whole_jobs(objective):
    for seed in range(20):
        instance = wide(seed, objective)
        optimum = nonpreemptive_optimum(instance)
        for mode in MODES:
            assert bound(instance.replace(mode=mode)) <= optimum * (1 + 1e-13), seed
