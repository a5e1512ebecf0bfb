"""No result depends on the unit of time or of weight."""

import numpy as np
import pytest

import splitmodel as sm
from splitmodel._language.registry import FORMULATIONS

UNITS = (1e-14, 1), (1e-12, 1e12), (1e12, 1e-12), (1e12, 1e12), (1e-12, 1e-12)
COMPLETION = "weighted-completion"


def drawn(seed, mode, objective, time=1, weight=1):
    """Zeros give jobs that end at once, and small multiples tie with the grid."""
    rng = np.random.default_rng(seed)
    p, s = rng.choice([0, 2, 3, 4, 9], (2, 2, 4)) * 1.37 * time
    r = rng.choice([0, 0, 2, 3], 4) * 1.37 * time
    weights = (
        {"weight": rng.integers(1, 4, 4) * weight} if objective == COMPLETION else {}
    )
    return sm.Instance(
        p,
        setup=s * (seed % 2),
        release=r * (seed > 1),
        mode=mode,
        objective=objective,
        **weights,
    )


def bound(instance, name):
    if name == "exact":
        return sm.solve(instance, name).lower_bound
    return sm.bound(instance, name).lower_bound


@pytest.mark.slow
@pytest.mark.parametrize("name", [*FORMULATIONS._built_in, "exact"])
def test_a_bound_is_the_same_in_every_unit(name):
    compared = 0
    for seed, (time, weight) in enumerate(UNITS):
        if name == "time-indexed":  # Its default grid follows the times' binary digits.
            time = 2.0 ** np.round(np.log2(time))
        for mode in ("split", "nonpreemptive", "preemptive"):
            for objective, unit in (("makespan", time), (COMPLETION, time * weight)):
                try:
                    expected = bound(drawn(seed, mode, objective), name)
                except sm.InputError:  # Out of its scope.
                    continue
                found = bound(drawn(seed, mode, objective, time, weight), name)
                assert found / unit == pytest.approx(expected, rel=2e-5)
                compared += 1
    assert compared


@pytest.mark.parametrize("name", ["hssw", "split-interval", "dyer-wolsey"])
@pytest.mark.parametrize("times", [[0, 2, 3], [2.74, 4.11, 6.165, 3.425]])
def test_instant_jobs_and_ties_with_the_grid_hold_in_every_unit(name, times):
    def in_unit(unit):
        p = np.array(times) * unit
        kind = {"mode": "nonpreemptive", "objective": COMPLETION}
        return bound(sm.Instance(p, machines=2, **kind), name) / unit

    found = [in_unit(10.0**power) for power in range(-14, 13, 2)]
    assert found == pytest.approx([in_unit(1)] * len(found))
