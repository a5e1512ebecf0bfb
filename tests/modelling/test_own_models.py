"""What is claimed, and what is not, about a model that a user wrote."""

import numpy as np
import pyomo.core as pyo
import pytest

import splitmodel as sm
from splitmodel.formulations import LST


def one_machine_at_a_time(instance, guess):
    """Bounds each job's total time by the makespan, which splitting breaks."""
    model = LST().model(instance, guess)

    @model.Constraint(model.jobs)
    def alone(m, j):
        times = (instance.processing[i, j] * m.x[i, j] for i in m.machines_for[j])
        return sum(times) <= m.makespan

    return model


def plain(instance, guess):
    return LST().model(instance, guess)


def lifted(instance, guess):
    """Multiplies each row of the setup LP by each y and by each 1 - y."""
    p, s = instance.processing, instance.setup
    m = sm.assignment_model(instance, allowed=s <= guess)
    pairs = list(m.pairs)
    m.y = pyo.Var(pairs, bounds=(0, 1))
    m.xy, m.yy = (pyo.Var(pairs, pairs, bounds=(0, 1)) for _ in range(2))
    m.rows = pyo.ConstraintList()

    def add_rows(one, x, y):
        for j in m.jobs:
            m.rows.add(sum(x[i, j] for i in m.machines_for[j]) == one)
        for a in pairs:
            for slack in (x[a], y[a] - x[a], one - y[a]):
                m.rows.add(slack >= 0)
        for i in m.machines:
            load = sum(p[i, j] * x[i, j] + s[i, j] * y[i, j] for j in m.jobs_on[i])
            m.rows.add(load <= guess * one)

    for b in pairs:
        xy = {a: m.xy[a + b] for a in pairs}
        yy = {a: m.y[b] if a == b else m.yy[min(a, b) + max(a, b)] for a in pairs}
        add_rows(m.y[b], xy, yy)
        add_rows(
            1 - m.y[b],
            {a: m.x[a] - xy[a] for a in pairs},
            {a: m.y[a] - yy[a] for a in pairs},
        )
    return m


WIDE = np.random.default_rng(0).uniform(10, 20, (8, 3))


@pytest.mark.parametrize(
    "instance", [sm.Instance([[10], [10]]), sm.Instance(WIDE, setup=1)]
)
def test_an_invalid_bound_is_refuted_in_the_instances_own_mode(instance):
    with pytest.raises(sm.VerificationError, match="no relaxation"):
        sm.bound(instance, one_machine_at_a_time)
    with pytest.raises(sm.VerificationError, match="no relaxation"):
        sm.solve(instance, sm.Chain(one_machine_at_a_time, "shmoys-tardos"))


def test_an_invalid_bound_on_completion_time_is_refuted():
    class Whole(sm.DirectFormulation):
        scope = sm.Scope(objectives=["weighted-completion"])

        def model(self, instance):
            model = pyo.ConcreteModel()
            model.end = pyo.Var(bounds=(instance.processing.min(axis=0).sum(), None))
            model.objective = pyo.Objective(expr=model.end)
            return model

    instance = sm.Instance([[10], [12]], objective="weighted-completion")
    with pytest.raises(sm.VerificationError, match="no relaxation"):
        sm.bound(instance, Whole)


def test_search_refutes_a_model_that_the_largest_gaps_would_hide():
    with pytest.raises(sm.VerificationError, match="no relaxation"):
        sm.search(one_machine_at_a_time, machines=2, jobs=2, rounds=1)


def test_only_an_own_bound_is_said_to_rest_on_the_model():
    instance = sm.Instance([[3, 4], [5, 2]], setup=1)
    for model, count in ((plain, 1), ("lst", 0)):
        for found in (
            sm.bound(instance, model),
            sm.gap(instance, model),
            sm.solve(instance, sm.Chain(model, "pseudotree")),
        ):
            assert sum("rests on your model plain" in n for n in found.notes) == count


def test_a_sound_model_is_settled(solver):
    instance = sm.Instance([[3, 4, 7], [5, 2, 1 / 3]], setup=1)
    found = sm.gap(instance, plain, solver=solver)
    assert found.proven
    assert found.gap == pytest.approx(sm.gap(instance, "lst").gap)


def test_a_value_that_tolerances_blur_is_not_proven():
    """Level 1 closes the gap of this instance, whose optimum is 3."""
    found = sm.gap(sm.generate("lst-gap", k=1), lifted)
    assert found.interval[0] <= 1 + 4e-6
    assert found.lower_bound == pytest.approx(3, rel=2e-3)
    assert found.proven != any("not settled" in note for note in found.notes)


@pytest.mark.parametrize(
    ("feasible", "again"), [((1.2, 1.5), 2.5), ((1.5, 2.1), 2.6), ((2.2, 2.4), 2.9)]
)
def test_a_model_that_is_not_monotone_proves_no_gap(feasible, again):
    def patchy(instance, guess):
        fits = feasible[0] <= guess <= feasible[1] or guess >= again
        return sm.assignment_model(instance, allowed=fits)

    found = sm.gap(sm.Instance([[1, 2], [9, 9]], mode="nonpreemptive"), patchy)
    assert not found.proven
    assert "not monotone" in found.notes[1]
    assert found.interval[0] <= 3 / feasible[0] <= found.interval[1]


def test_a_negative_optimum_is_reported():
    def negative(instance):
        model = pyo.ConcreteModel()
        model.end = pyo.Var(bounds=(-5, None))
        model.objective = pyo.Objective(expr=model.end)
        return model

    found = sm.gap(sm.Instance([[1, 2]]), negative)
    assert (found.lower_bound, found.proven) == (0, False)
    assert "value -5" in found.notes[1]


@pytest.mark.parametrize("seed", range(4))
def test_a_certified_gap_is_never_below_1(seed):
    times = np.random.default_rng(seed).uniform(1, 9, (2, 3))
    instance = sm.Instance(times, mode="preemptive")
    certificate = sm.certify(instance, "lawler-labetoulle")
    assert certificate.gap == 1
    assert certificate.check(instance) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("longest", "bound", "note"),
    [(10, 20, None), (1e6, 2e6, "two solves"), (1e10, 1.5e10, "LP relaxation")],
)
@pytest.mark.parametrize("with_guess", [False, True])
def test_an_own_milp_counts_only_on_a_tested_span(longest, bound, note, with_guess):
    def whole(instance, guess=np.inf):
        model = LST().model(instance, guess)
        model.x.domain = pyo.Binary
        return model

    instance = sm.Instance([longest] * 3 + [1], machines=2, mode="nonpreemptive")
    found = sm.bound(instance, (lambda i, c: whole(i, c)) if with_guess else whole)
    assert found.lower_bound == pytest.approx(bound)
    assert found.converged == (longest < 1e10)
    assert note in found.notes[-1] if note else len(found.notes) == 1
