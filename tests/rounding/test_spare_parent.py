"""Sparse solutions of the job configuration LP are rounded within twice its value."""

import numpy as np
import pytest

import splitmodel as sm
from splitmodel.rounding import SpareParent
from tests.data import ROOT

CHAIN = "clp >> spare-parent"


def pseudoforest(seed):
    """Draws a tree, perhaps one more edge, and a job tied to each of some machines."""
    rng = np.random.default_rng(seed)
    machines, jobs = rng.integers(2, 7), rng.integers(1, 6)
    allowed = np.zeros((machines, jobs), dtype=bool)
    allowed[0, 0] = True
    for node in rng.permutation([*range(1, machines), *range(-jobs + 1, 0)]):
        if node > 0:
            allowed[node, rng.choice(np.flatnonzero(allowed.any(axis=0)))] = True
        else:
            allowed[rng.choice(np.flatnonzero(allowed.any(axis=1))), node] = True
    allowed[rng.integers(machines), rng.integers(jobs)] = True
    allowed = np.hstack([allowed, np.eye(machines, dtype=bool)[:, 1:]])
    p, s = (rng.choice(times, allowed.shape) for times in ([0, 0, 3, 9], [0, 2, 3, 4]))
    p[:, jobs:] = 0
    mode = "split" if seed % 4 else "nonpreemptive"
    return sm.Instance(np.where(allowed, p, np.inf), setup=s, mode=mode)


def test_each_machine_gets_at_most_the_guess_besides_one_job():
    rounded_up = 0
    for seed in range(60):
        instance = pseudoforest(seed)
        relaxation = sm.bound(instance, "clp")
        x, most = SpareParent().apply(relaxation).x, relaxation.lower_bound * (1 + 1e-5)
        p, s = (np.where(x > 0, t, 0) for t in (instance.processing, instance.setup))
        times = p * x + s
        assert times.max() <= most, seed
        assert (times.sum(axis=1) - times.max(axis=1)).max() <= most, seed
        rounded_up += times.sum(axis=1).max() > most
    assert rounded_up >= 10


def test_the_factor_is_two_and_nearly_attained():
    result = sm.solve(sm.read(ROOT / "docs" / "atlas" / "clp.json"), CHAIN)
    assert (result.guarantee, result.ratio) == pytest.approx((2, 31 / 16))


def test_a_dense_support_is_refused():
    relaxation = sm.bound(sm.Instance([4, 4], setup=1, machines=3), "clp")
    columns = relaxation.model.configurations
    columns.used = tuple(  # Each job takes each pair of machines equally often.
        columns.used[0]._replace(block=job, weight=1 / 3, point=np.array([y / 2, y]))
        for job in range(2)
        for y in 1 - np.eye(3)
    )
    with pytest.raises(sm.InputError, match="pseudoforest"):
        SpareParent().apply(relaxation)


@pytest.mark.parametrize("formulation", ["lst-strong", "machine-clp"])
def test_other_relaxations_are_refused(formulation):
    instance = sm.Instance([[1, 2], [3, 5]], setup=1)
    with pytest.raises(sm.InputError, match="right after the formulation clp"):
        sm.solve(instance, f"{formulation} >> spare-parent")
