"""Both pricing programs, against trying every configuration."""

import numpy as np
import pytest

import splitmodel as sm
from splitmodel.formulations import _job_pricing
from splitmodel.formulations._machine_pricing import Knapsack
from splitmodel.formulations._master import capacity
from tests.generation import enumerated
from tests.instances import times


def drawn(seed, shape):
    """Draws an instance, a guess that is often a setup, and costs with many ties."""
    rng = np.random.default_rng(seed)
    instance = sm.Instance(times(rng, shape, 30), setup=times(rng, shape, 10))
    guess = rng.choice([instance.setup.max() + 1e-3, rng.uniform(3, 60), 9.5])
    guess = instance.setup.max() if seed % 4 == 0 and instance.setup.any() else guess
    cost = np.array([instance.processing.ravel(), instance.setup.ravel()])
    return rng, instance, guess, cost * times(rng, max(shape), 3)


@pytest.mark.parametrize("epsilon", [0, 0.3])
def test_a_job_gets_its_cheapest_configuration(epsilon):
    for seed in range(200):
        rng, instance, guess, cost = drawn(seed, (7, 1))
        if not epsilon and seed % 2:
            cost -= rng.uniform(0, 10, cost.shape)
        most = capacity(instance, guess)[:, 0]
        found = _job_pricing.cheapest_job_configuration(most.tolist(), cost, epsilon)
        costs = [
            cost[0] @ x + cost[1] @ ((x > 0) | ((cost[1] < 0) & (most > 0)))
            for x in enumerated.job_configurations(instance, 0, guess)
        ]
        assert (found is None) == (not costs), seed
        if found is not None:
            key, bound = found
            value = (cost * _job_pricing.job_configuration(most.tolist(), key)).sum()
            assert bound - 1e-9 <= min(costs) <= value + 1e-9, seed
            assert value <= bound + epsilon * abs(bound) + 1e-9, seed


@pytest.mark.parametrize("mode", ["split", "nonpreemptive"])
def test_a_machine_gets_its_cheapest_configuration(mode):
    for seed in range(100):
        rng, instance, guess, cost = drawn(seed, (1, 7))
        instance = instance.replace(mode=mode)
        p, s = instance.processing[0], instance.setup[0]
        cost = np.array([-(p + s) * rng.uniform(-0.2, 2, 7), cost[1] * (seed % 2) / 3])
        knapsack = Knapsack(p, s, capacity(instance, guess)[0], guess, mode == "split")
        key, bound = knapsack.price(cost)
        least = min(
            cost[0] @ x + cost[1] @ (x > 0)
            for x in enumerated.machine_configurations(instance, 0, guess)
        )
        assert bound == pytest.approx(least, abs=1e-9), seed
        assert (cost * knapsack.point(key)).sum() == pytest.approx(least, abs=1e-9), (
            seed
        )
