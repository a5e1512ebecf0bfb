"""The bounds that come from sums of floats, where times differ by up to 1e18."""

import numpy as np
import pytest

import splitmodel as sm
from splitmodel._bounds import makespan as bounds
from splitmodel._bounds.prices import Prices
from splitmodel._heuristics import completion as _completion
from splitmodel._problem.baseline import baseline_schedule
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
    if instance.objective != "makespan":
        return _completion.lower_bound(instance, sm.Context())
    upper = 2 * baseline_schedule(instance).value
    prices = Prices.of(instance, upper, Deadline())
    return bounds.lower_bound(instance, prices, upper, Deadline())


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_no_mode_has_a_bound_above_the_best_whole_jobs(objective):
    for seed in range(20):
        instance = wide(seed, objective)
        optimum = nonpreemptive_optimum(instance)
        for mode in MODES:
            assert bound(instance.replace(mode=mode)) <= optimum * (1 + 1e-13), seed
