"""Plans with whole units, from ``exact`` and ``auto``, against independent optima."""

import numpy as np
import pytest

import splitmodel as sm
from tests.crosscheck.drawing import draw_further, source
from tests.crosscheck.optima import bracket
from tests.lots.optima import makespan_by_milp

inf = np.inf
PRESSES = sm.Instance(
    np.array([[50, 40, inf], [70, 45, 110], [90, inf, 120]]) * [7, 5, 3],
    setup=[[30, 30, 0], [20, 20, 40], [20, 0, 40]],
    quantity=[7, 5, 3],
)
BOTTLES = np.array([42_000, 18_000, 24_000, 30_000])
HOURS_A_THOUSAND = np.array(
    [
        [1 / 6, 1 / 2.5, 1 / 4, inf],
        [1 / 4, inf, 1 / 3, 1 / 5],
        [inf, 1 / 3, 1 / 2, 1 / 6],
    ]
)
FILLING = sm.Instance(
    HOURS_A_THOUSAND * BOTTLES / 1000, setup=[0.5, 1, 0.75, 0.5], quantity=BOTTLES
)


def orders_in_units(seed):
    rng = np.random.default_rng(seed)
    quantity = rng.integers(1, 40, 4)
    return sm.Instance(
        rng.integers(1, 4, (3, 4)) * quantity,
        setup=rng.integers(0, 8, (3, 4)),
        quantity=quantity,
        lot=rng.choice([1, 1, 4, 7], 4),
        min_lot=rng.choice([0, 0, 5, 12], 4),
        max_machines=rng.choice([1, 2, 3, 3], 4),
    )


@pytest.mark.parametrize("method", ["exact", "auto"])
@pytest.mark.parametrize(("instance", "optimum"), [(PRESSES, 395), (FILLING, 9.9765)])
def test_two_order_books_reach_their_optima(method, instance, optimum):
    result = sm.solve(instance, method, time_limit=20)
    assert result.value == pytest.approx(optimum, abs=5e-5)
    assert (result.status, result.guarantee) == ("optimal", 1)


@pytest.mark.parametrize("seed", range(8))
def test_the_makespan_is_that_of_an_independent_milp(seed):
    instance = orders_in_units(seed)
    result = sm.solve(instance, "exact")
    assert result.value == pytest.approx(makespan_by_milp(instance))
    assert result.status == "optimal"


@pytest.mark.parametrize(
    "objective", ["makespan", "weighted-completion", "weighted-tardiness"]
)
def test_exact_proves_the_optimum_of_enumeration(objective):
    for seed in range(10):
        lots = "units" if seed % 3 else "limits"
        instance = draw_further(seed, objective, lots, decades=0, mode="split")
        result = sm.solve(instance, "exact")
        assert result.value == pytest.approx(bracket(instance)[0]), source(instance)
        assert result.status == "optimal", source(instance)


@pytest.mark.parametrize("method", ["exact", "auto"])
@pytest.mark.parametrize(
    ("limits", "largest"),
    [
        ({"quantity": 10}, 4 / 10),
        ({"quantity": 9.5, "lot": 1}, 3.5 / 9.5),
        ({"quantity": 0.3, "lot": 0.1}, 1 / 3),
        ({"quantity": 10, "lot": 4}, 4 / 10),
        ({"quantity": 10, "lot": 4, "min_lot": 3}, 6 / 10),
        ({"quantity": 9, "lot": 0, "min_lot": 3}, 1 / 3),
        ({"quantity": 10, "lot": 25}, 1),
        ({"max_machines": 2}, 1 / 2),
        ({"quantity": 10**9 + 1}, 1 / 3),
        ({"quantity": 1e20}, 1 / 3),
        ({"quantity": 1e13, "lot": 3e12}, 4 / 10),
    ],
)
def test_one_job_on_three_machines(method, limits, largest):
    result = sm.solve(sm.Instance([60], setup=1, machines=3, **limits), method)
    assert result.value == pytest.approx(1 + 60 * largest)
    assert result.status == "optimal"


@pytest.mark.parametrize(
    ("objective", "optimum"), [("makespan", 26), ("weighted-completion", 2 + 11 + 26)]
)
def test_very_many_machines_take_one_lot_each(objective, optimum):
    instance = sm.Instance(
        [1e6, 25, 100],
        setup=1,
        machines=10**9,
        quantity=[1e6, 25, 100],
        lot=[1, 10, 1],
        max_machines=[None, None, 4],
        objective=objective,
    )
    result = sm.solve(instance, time_limit=5)
    assert (result.value, result.status) == (pytest.approx(optimum), "optimal")


def test_very_many_machines_are_shared_out_if_there_are_more_lots():
    instance = sm.Instance([3e9, 1e9], machines=10**6, quantity=[3e9, 1e9], setup=1)
    assert sm.solve(instance, time_limit=0.3).value == pytest.approx(4001, abs=1)


def test_gap_heeds_the_lots():
    found = sm.gap(sm.Instance([12], machines=2, quantity=3), "lst")
    assert (found.lower_bound, found.optimum) == pytest.approx((6, 8))
    assert found.proven
