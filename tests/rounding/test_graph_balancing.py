"""Graph balancing within 7/4, and the LP with family setups, against enumeration."""

from itertools import product

import numpy as np
import pytest

import splitmodel as sm
from splitmodel.rounding import Orient


def graph(ends, size, machines):
    p = np.full((machines, len(size)), np.inf)
    for job, pair in enumerate(ends):
        p[list(pair), job] = size[job]
    return sm.Instance(p, mode="nonpreemptive")


def optimum(instance):
    """Tries each assignment of whole jobs. A machine sets each family up once."""
    p, s, family = instance.processing, instance.setup, instance.family

    def load(i, jobs):
        setups = {family[j] if family[j] >= 0 else ~j: s[i, j] for j in jobs}
        return p[i, jobs].sum() + sum(setups.values())

    return min(
        max(load(i, np.flatnonzero(np.equal(chosen, i))) for i in set(chosen))
        for chosen in product(*map(np.flatnonzero, instance.allowed.T))
    )


@pytest.mark.parametrize("seed", range(20))
def test_the_method_keeps_its_factor(seed):
    rng = np.random.default_rng(seed)
    size = rng.choice([0, 1e-3, 2, 5, 5, 5.1, 9, 10, 10], 7) * 10.0 ** (seed % 7 - 3)
    instance = graph(rng.integers(5, size=(7, 2)), size, 5)
    result = sm.solve(instance, "graph-balancing")
    assert result.guarantee == 7 / 4
    assert result.lower_bound <= optimum(instance) * (1 + 1e-12)
    assert result.value <= 7 / 4 * result.lower_bound * (1 + 1e-5)


def tight_solution(rng, machines):
    """Draws any point of the LP at the guess 1, and fills each machine up to 1."""
    ends, size, shares = [], [], []
    load, big = np.zeros(machines), np.zeros(machines)
    for draw in range(8 * machines):
        pair = rng.choice(machines, 2, replace=False)
        early = draw < 2 * machines
        q = rng.choice([0.51, 0.8, 0.95, 1, 1] if early else [0.1, 0.3, 0.5, 0.5])
        share = rng.choice([0.02, 0.1, 0.24, 0.26, 0.5])
        x = np.array([share, 1 - share])
        if max(load[pair] + q * x) <= 1 and max(big[pair] + (q > 0.5) * x) <= 1:
            load[pair] += q * x
            big[pair] += (q > 0.5) * x
            ends.append(pair), size.append(q), shares.append(x)
    for machine, rest in enumerate(1 - load):
        ends += [[machine]] * 2
        size += [rest / 2] * 2
        shares += [1] * 2

    x = np.zeros((machines, len(size)))
    for job, pair in enumerate(ends):
        x[pair, job] = shares[job]
    return sm.Fractional(graph(ends, size, machines), x, horizon=1.0)


def test_any_point_of_the_lp_rounds_within_seven_quarters():
    rng = np.random.default_rng(0)
    solutions = (tight_solution(rng, rng.integers(2, 9)) for _ in range(300))
    worst = max(Orient().apply(solution).loads.max() for solution in solutions)
    assert 1.7 < worst <= 7 / 4 + 1e-12


def test_the_row_of_big_jobs_raises_the_bound():
    instance = sm.Instance([2, 2, 2], machines=2, mode="nonpreemptive")
    assert sm.bound(instance, "lst").lower_bound == pytest.approx(3)
    assert sm.bound(instance, "graph-balancing").lower_bound == pytest.approx(4)
    with pytest.raises(sm.InputError, match="at most one job above half"):
        sm.solve(instance, "lst >> orient")


@pytest.mark.parametrize(
    ("p", "setup", "message"),
    [
        ([[1], [1], [1]], 0, "at most two machines"),
        ([[1], [2]], 0, "equally long"),
        ([[1], [1]], [[0], [1]], "equally long"),
    ],
)
def test_other_instances_get_only_the_factor_two(p, setup, message):
    instance = sm.Instance(p, setup=setup, mode="nonpreemptive")
    with pytest.raises(sm.InputError, match=message):
        sm.solve(instance, "graph-balancing")
    assert sm.solve(instance, "graph-balancing >> shmoys-tardos").guarantee == 2


def test_only_the_sum_of_time_and_setup_must_agree():
    instance = sm.Instance([[0.1], [0.3]], setup=[[0.2], [0]], mode="nonpreemptive")
    assert sm.solve(instance, "graph-balancing").guarantee == 7 / 4


@pytest.mark.parametrize("seed", range(8))
def test_the_family_lp_is_a_relaxation(seed):
    rng = np.random.default_rng(seed)
    instance = sm.Instance(
        rng.choice([0, 1, 3, 3, 50], (2, 5)),
        setup=[0, 0, 0, 0, 2],
        families=rng.choice([0, 1, 20], 2).tolist(),
        family=[0, 0, 1, rng.integers(2), None],
        mode="nonpreemptive",
    )
    assert sm.bound(instance, "family-lp").lower_bound <= optimum(instance)


def test_the_family_lp_charges_a_shared_setup_once():
    instance = sm.Instance([3, 5], machines=2, families=[2], family=[0, 0])
    assert sm.bound(instance, "family-lp").lower_bound == pytest.approx(5)
    lifted = sm.bound(instance, "family-lp >> sherali-adams")
    assert lifted.lower_bound == pytest.approx(6, rel=1e-5)
