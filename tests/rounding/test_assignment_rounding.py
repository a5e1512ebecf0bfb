"""Each operator's own inequality, on solutions that are no vertex."""

import numpy as np
import pytest
from scipy.optimize import brentq, linprog
from scipy.sparse.csgraph import connected_components

import splitmodel as sm
from splitmodel.formulations import LSTStrong
from splitmodel.rounding import Pseudoforest, Pseudotree, Restricted, ShmoysTardos
from tests.data import published_values
from tests.instances import spread, unrelated

SLACK = 1 + 1e-9


def points(count, **kind):
    for seed in range(count):
        instance = unrelated(seed, 7, 9, **kind)
        yield sm.Fractional(instance, spread(instance, seed))


def lifted(solution):
    """Gives a point the least horizon at which it is feasible for [LST_strong]."""
    instance, x = solution.instance, solution.x
    p, s = (np.where(x > 0, t, 0) for t in (instance.processing, instance.setup))

    def excess(guess):
        return (x * (p + s * np.maximum(1, p / (guess - s)))).sum(axis=1).max() - guess

    low = s.max() + 1e-6
    horizon = low if excess(low) <= 0 else brentq(excess, low, 1e9, xtol=1e-13)
    return sm.Fractional(instance, x, horizon, lifted=True)


def largest(table, solution):
    return np.where(solution.x > 0, table, 0).max(axis=1)


@pytest.mark.parametrize("charged", [lambda point: point, lifted])
def test_the_reduction_leaves_a_pseudoforest_and_raises_no_load(charged):
    for point in map(charged, points(150)):
        reduced = Pseudoforest().apply(point)
        assert (reduced.loads <= point.loads * SLACK + 1e-12).all()
        assert not reduced.x[point.x == 0].any()

        support, (m, n) = reduced.x > 0, point.x.shape
        graph = np.block([[np.zeros((m, m)), support], [np.zeros((n, m + n))]])
        count, label = connected_components(graph, directed=False)
        for component in range(count):
            assert support[label[:m] == component].sum() <= np.sum(label == component)


def test_the_reduction_survives_times_of_many_magnitudes():
    rng = np.random.default_rng(0)
    instance = sm.Instance(10 ** rng.uniform(-30, 30, (30, 40)))
    point = sm.Fractional(instance, spread(instance, 0))
    assert (Pseudoforest().apply(point).loads <= point.loads * SLACK).all()


def test_pseudotree_doubles_a_load_and_adds_one_setup():
    """Theorem 12 of Correa, Verdugo and Verschae (2016)."""
    for point in points(200):
        rounded = Pseudotree(beta=0.5).apply(point)
        limit = 2 * point.loads + largest(point.setup, point)
        assert (rounded.loads <= limit * SLACK).all()
        assert not rounded.x[point.x == 0].any()
        assert ((rounded.x > 0) & (rounded.x < 1)).sum(axis=1).max() <= 1


@pytest.mark.parametrize("beta", [0.5, Pseudotree.beta, 0.8])
def test_pseudotree_keeps_theorem_3(beta):
    for point in map(lifted, points(100)):
        factor = max(1 / (1 - beta), 1 + 1 / beta)
        assert (
            Pseudotree(beta).apply(point).loads.max() <= factor * point.horizon * SLACK
        )


def test_pseudotree_goes_around_a_cycle():
    x = np.array([[0.5, 0, 0.5], [0.5, 0.5, 0], [0, 0.5, 0.5]])
    rounded = Pseudotree().apply(sm.Fractional(sm.Instance(np.ones((3, 3))), x))
    assert rounded.loads.tolist() == [1, 1, 1]


def test_restricted_rounding_adds_at_most_the_horizon():
    for point in map(lifted, points(200, restricted=True)):
        rounded = Restricted().apply(point)
        assert (rounded.loads <= (point.loads + point.horizon) * SLACK).all()


def test_shmoys_tardos_adds_one_job_and_no_cost():
    for seed, point in enumerate(points(200)):
        costs = np.random.default_rng(seed).integers(-5, 20, point.x.shape)
        limit = point.loads + largest(point.processing + point.setup, point)
        for operator in (ShmoysTardos(), ShmoysTardos(costs)):
            rounded = operator.apply(point)
            assert set(rounded.x.flat) <= {0, 1}
            assert not rounded.x[point.x == 0].any()
            assert (rounded.loads <= limit * SLACK).all()
        assert (costs * rounded.x).sum() <= (costs * point.x).sum() + 1e-9


def test_shmoys_tardos_on_generalised_assignment(shared):
    for path, optimum in published_values(shared / "gap-orlib"):
        m, n, *numbers = map(int, path.read_text().split())
        costs, sizes = np.reshape(numbers[:-m], (2, m, n))
        capacity = np.array(numbers[-m:])
        loads = np.kron(np.eye(m), np.ones(n)) * sizes.ravel()
        lp = linprog(costs.ravel(), loads, capacity, np.tile(np.eye(n), m), np.ones(n))

        point = sm.Fractional(sm.Instance(sizes), lp.x.reshape(m, n))
        rounded = ShmoysTardos(costs).apply(point)
        assert (costs * rounded.x).sum() <= lp.fun * SLACK <= optimum * SLACK
        assert (rounded.loads - (sizes * rounded.x).max(axis=1) <= capacity).all()


def test_an_interior_point_solution_is_rounded_within_the_factor():
    options = {"solver": "ipm", "run_crossover": "off", "presolve": "off"}
    instance = sm.Instance([9, 7, 7, 5, 30], setup=[1, 2, 3, 4, 2], machines=4)
    result = sm.solve(
        instance, LSTStrong() >> Pseudotree(), solver=sm.Solver("highs", options)
    )
    assert np.count_nonzero(result.phases[0].output.solution.x) > 4 + 5
    assert result.value <= result.guarantee * result.lower_bound


def test_a_solution_must_assign_each_job():
    with pytest.raises(sm.InputError, match="job 'J2' has fractions that do not sum"):
        sm.Fractional(sm.Instance([[1, 1]]), [[1, 0.5]])


def test_a_family_pays_its_setup_once_on_each_machine():
    instance = sm.Instance(
        [2, 4, 8], setup=[0, 0, 1], families=[10], family=[0, 0, None], machines=2
    )
    x = [[1, 0.25, 0.5], [0, 0.75, 0.5]]
    assignment = sm.Assignment(instance, x)
    assert assignment.loads.tolist() == [7 + 10 + 1, 7 + 10 + 1]
    assert assignment.schedule().makespan == 18
    assert sm.Fractional(instance, x).loads.tolist() == [7 + 10 + 0.5, 7 + 7.5 + 0.5]
