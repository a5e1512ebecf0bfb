"""The first schedule against textbook rules, each simulated in the plainest way."""

import numpy as np
import pytest

import splitmodel as sm
from splitmodel._heuristics.completion import construct
from splitmodel._heuristics.completion.core import Core
from splitmodel._heuristics.search import search_for
from splitmodel._solvers import Deadline
from tests.improvement.completion_drawing import MODES, completion, draw

RULES = {
    "wspt": lambda p, w, d, t: p / w,
    "lpt": lambda p, w, d, t: -p,
    "edd": lambda p, w, d, t: d,
    "mdd": lambda p, w, d, t: np.maximum(d, t + p),
    "slack": lambda p, w, d, t: d - p,
    "atc": lambda p, w, d, t: -w / p * np.exp(-np.maximum(d - p - t, 0) / 2 / p.mean()),
}


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(3))
def test_no_rule_beats_the_first_schedule(rule, seed):
    rng = np.random.default_rng(seed)
    p, w = rng.uniform(1, 10, (2, 80))
    r = rng.uniform(0, 50 * seed, 80)
    d = r + rng.uniform(0, 90, 80)
    free, end = np.zeros(3), np.zeros(80)
    while (left := end == 0).any():
        now = max(free.min(), r[left].min())
        job = np.where(left & (r <= now), RULES[rule](p, w, d, now), np.inf).argmin()
        free[free.argmin()] = end[job] = now + p[job]

    instance = completion(p, machines=3, weight=w, release=r, mode="nonpreemptive")
    if rule == "wspt":
        assert construct(instance).value <= w @ end * (1 + 1e-12)
    if rule == "lpt":
        instance = instance.replace(objective="makespan")
        first = search_for(instance).first_schedule(instance, Deadline())
        assert first.value <= end.max() * (1 + 1e-12)
    instance = instance.replace(objective="weighted-tardiness", due=d)
    assert construct(instance).value <= w @ np.maximum(end - d, 0) * (1 + 1e-12)


@pytest.mark.parametrize("machines", [1, 3])
def test_nor_does_the_shortest_remaining_time(machines):
    rng = np.random.default_rng(machines)
    p, r = 2 ** rng.integers(0, 6, 60), rng.integers(0, 500 // machines, 60)
    left, total, now = p.copy(), 0, 0
    while left.any():
        ready = np.flatnonzero((left > 0) & (r <= now))
        running = ready[np.argsort(left[ready])[:machines]]
        left[running] -= 1
        now += 1
        total += now * (left[running] == 0).sum()
    instance = completion(p, machines=machines, release=r, mode="preemptive")
    assert construct(instance).value == pytest.approx(total, rel=1e-3 * (machines - 1))


@pytest.mark.parametrize("mode", MODES)
def test_jobs_that_do_not_count_cost_nothing(mode):
    rng = np.random.default_rng(0)
    p, setup = rng.integers(10, 100, (3, 676)), rng.integers(5, 40, (3, 676))
    chosen, limit = [5, 300, 600], {"step_limit": 100_000}
    crowded = completion(p, setup=setup, orders=[sm.Order(chosen)], mode=mode)
    alone = sm.Instance(p[:, chosen], setup=setup[:, chosen], mode=mode)
    optimum = sm.solve(alone, **limit)
    assert sm.solve(crowded, **limit).value <= optimum.value * (1 + 1e-6)


@pytest.mark.parametrize("seed", range(40))
def test_an_exact_core_has_the_same_optimum(seed):
    instance = draw(seed, "nonpreemptive", machines=2)
    if (core := Core.of(instance)) is not None:
        whole, part = (sm.solve(of, "exact").value for of in (instance, core.instance))
        assert whole == pytest.approx(part) if core.exact else whole <= part + 1e-9
