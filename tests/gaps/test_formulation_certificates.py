"""Certificates for lifts, convex models, and the relaxations of sums of costs."""

import json
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pyomo.core as pyo
import pytest

import splitmodel as sm
from splitmodel._gaps.certificates import points
from splitmodel._gaps.certificates.exact_points import exact_point
from splitmodel._language import fits, resolve_formulation
from tests.gaps.test_optimum_proofs import drawn

TINY, N = Fraction(1, 10**30), None
TWINS = sm.Instance([2], setup=2, machines=2)
K4 = sm.Instance(  # Kalaitzis, Svensson and Tarnawski (2017).
    [[3, N, 1, N, 1, N], [3, N, N, 1, N, 1], [N, 3, 1, N, N, 1], [N, 3, N, 1, 1, N]],
    weight=[3, 3, 1, 1, 1, 1],
    mode="nonpreemptive",
    objective="weighted-completion",
)
OF_SUMS = [
    "completion-clp",
    "time-indexed",
    "convex-quadratic",
    "parallel-inequalities",
    "hssw",
    "dyer-wolsey",
    "split-interval",
]


@pytest.mark.parametrize("name", ["completion-clp", "time-indexed"])
def test_k4_has_the_published_gap(name, cli, tmp_path):
    sm.write(K4, file := tmp_path / "k4.json")
    path = tmp_path / "proof.json"
    cli("gap", file, "--formulation", name, "--certificate", path)
    assert sm.read_certificate(path).gap == Fraction(13, 12)
    assert "no nonpreemptive schedule costs less than 26" in cli("check", file, path)[1]
    assert cli("check", file, path, "--objective", "makespan").status == 1


@pytest.mark.parametrize("name", OF_SUMS)
def test_the_exact_model_has_the_value_of_the_formulation(name):
    """No exact point is found below that value, and one is found at it."""
    formulation, tried = resolve_formulation(name), 0
    for seed in 0, 1, 4, 5, 8, 13:
        tardy = name == "time-indexed" and seed > 4
        objective = "weighted-tardiness" if tardy else "weighted-completion"
        instance = drawn(seed, mode="nonpreemptive", objective=objective)
        if not fits(formulation, instance):
            continue
        relaxation, context = sm.bound(instance, name), sm.Context()
        lower = Fraction(relaxation.lower_bound * 0.9999)
        guess, point = exact_point(formulation, instance, relaxation, lower, context)
        assert float(guess) == pytest.approx(relaxation.lower_bound, rel=1e-5)
        assert not list(points.violations(formulation, instance, point, guess))
        tried += 1
    assert tried >= 2


@pytest.mark.parametrize("name", OF_SUMS)
def test_no_forged_certificate_passes(name):
    proof = sm.certify(K4, name)
    lower = proof.guess * Fraction(999, 1000)
    shrunk = {key: value * Fraction(99, 100) for key, value in proof.point.items()}
    for forged in [
        replace(proof, gap=proof.gap + TINY),
        replace(proof, optimum=proof.optimum + TINY),
        replace(proof, guess=lower),
        replace(proof, guess=lower, point=shrunk),
        replace(proof, point={**proof.point, "set[0:1]": 1, "z[0,1,0]": 1}),
        replace(proof, point={}),
        replace(proof, point=()),
        replace(proof, proof=({},)),
    ]:
        assert forged.check(K4)
    assert proof.check(K4.replace(weight=[3, 3, 1, 1, 1, 0]))


def test_a_split_sum_has_a_tree(tmp_path):
    instance = sm.Instance([3, 4], setup=1, machines=2, objective="weighted-completion")
    proof = sm.certify(instance, "split-interval", alpha=1.5)
    assert (proof.formulation, proof.optimum) == ("split-interval(alpha=1.5)", 8)
    sm.write(proof, path := tmp_path / "proof.json")
    assert sm.read_certificate(path).check(instance) == []
    assert replace(proof, proof=()).check(instance)


@pytest.mark.parametrize(
    ("given", "name", "gap"),
    [
        ("setup-lp", "setup-lp", Fraction(3, 2)),
        ("family-lp", "family-lp", Fraction(3, 2)),
        ("setup-lp >> sherali-adams", "setup-lp >> sherali-adams(level=1)", 1),
        (
            sm.formulations.SetupLP() >> sm.SheraliAdams(0, on=["y"]),
            "setup-lp >> sherali-adams(level=0, on=('y',))",
            Fraction(3, 2),
        ),
    ],
)
def test_a_built_in_formulation_or_lift_is_checked_by_name(given, name, gap, tmp_path):
    sm.write(sm.certify(TWINS, given), path := tmp_path / "proof.json")
    assert json.loads(path.read_text())["format"] == "splitmodel-certificate/1"
    proof = sm.read_certificate(path)
    assert (proof.formulation, proof.gap, proof.check(TWINS)) == (name, gap, [])


def test_graph_balancing_is_checked_by_name():
    instance = sm.Instance([2, 2, 3], machines=2, mode="nonpreemptive")
    proof = sm.certify(instance, "graph-balancing")
    assert (proof.gap, proof.check(instance)) == (1, [])
    weaker = sm.certify(instance, "lst")
    assert weaker.gap == Fraction(8, 7)
    assert replace(weaker, formulation="graph-balancing").check(instance)


def test_a_point_of_the_base_is_none_of_the_lift():
    proof = sm.certify(TWINS, "setup-lp")
    lifted = replace(proof, formulation="setup-lp >> sherali-adams(level=1)")
    assert lifted.check(TWINS)


@pytest.mark.parametrize(
    "name",
    [
        "",
        "os:getcwd",
        "lst >> os:getcwd",
        "lst >> pseudotree",
        "sherali-adams",
        "lst(3)",
        "lst(**{})",
        "lst(alpha=2)",
        "hssw(alpha=print())",
        "hssw(alpha='2')",
        "hssw(alpha=2)(alpha=3)",
        "lst >> sherali-adams(level=[])",
    ],
)
def test_any_other_name_is_refused(name):
    with pytest.raises(sm.InputError):
        replace(sm.certify(TWINS, "lst"), formulation=name).check(TWINS)


class SquaredLoads(sm.DirectFormulation):
    """On each machine Σ C ≥ load² ÷ 2, if no job is longer than 1."""

    scope = sm.Scope(modes=["nonpreemptive"], objectives=["weighted-completion"])

    def model(self, instance):
        model = sm.assignment_model(instance)
        loads = [sm.machine_load(model, instance.processing, i) for i in model.machines]
        model.objective.expr = pyo.quicksum(load**2 / 2 for load in loads)
        return model


def test_a_quadratic_objective_of_ones_own_is_checked():
    own = SquaredLoads()
    instance = sm.Instance([1] * 3, machines=2, mode=K4.mode, objective=K4.objective)
    proof = sm.certify(instance, own)
    assert (proof.guess, proof.optimum) == (Fraction(9, 4), 4)
    assert replace(proof, guess=proof.guess - TINY, gap=1).check(instance, own)


class SharedMachine(sm.DirectFormulation):
    """S_jk says that two jobs share a machine, and m S - 1 is semidefinite."""

    scope = SquaredLoads.scope

    def model(self, instance):
        p, w, jobs = instance.processing[0], instance.weight, range(instance.num_jobs)
        model = pyo.ConcreteModel()
        S = model.shared = pyo.Var(list(combinations(jobs, 2)), bounds=(0, 1))

        def entry(j, k):
            shared = 1 if j == k else S[min(j, k), max(j, k)]
            return instance.num_machines * shared - 1

        model.block = sm.Semidefinite([[entry(j, k) for k in jobs] for j in jobs])
        delays = (min(w[j] * p[k], w[k] * p[j]) * S[j, k] for j, k in S)
        model.objective = pyo.Objective(expr=w @ p + sum(delays))
        return model


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sizes", "weights"), [([1, 1, 1], 1), ([2, 3, 4, 5, 7], [3, 1, 4, 2, 5])]
)
def test_a_semidefinite_block_is_checked(sizes, weights):
    own = SharedMachine()
    instance = sm.Instance(
        sizes, weight=weights, machines=2, mode=K4.mode, objective=K4.objective
    )
    proof = sm.certify(instance, own)
    value = sm.bound(instance, own).lower_bound
    assert float(proof.guess) == pytest.approx(value, rel=1e-4)
    if weights == 1:  # The three vectors lie at 120°, so each S is 1/4.
        assert proof.guess == Fraction(15, 4)

    shrunk = {key: x * Fraction(99, 100) for key, x in proof.point.items()}
    assert replace(proof, point=shrunk).check(instance, own) == [
        "At the point, model.block is not positive semidefinite."
    ]


@pytest.mark.parametrize(
    ("matrix", "semidefinite"),
    [
        ([[0, 0], [0, 1]], True),
        ([[1, 2], [2, 4]], True),
        ([[0, TINY], [TINY, 1]], False),
        ([[1, 2], [2, 4 - TINY]], False),
        ([[1, 0], [1, 1]], False),
        ([[1, 1, 1], [1, 1, 0], [1, 0, 1]], False),
    ],
)
def test_semidefiniteness_is_decided_exactly(matrix, semidefinite):
    exact = [[Fraction(x) for x in row] for row in matrix]
    assert points._is_semidefinite(exact) == semidefinite


def test_a_lift_on_a_grid_is_refused():
    with pytest.raises(sm.InputError, match="without the lift"):
        sm.certify(sm.Instance([[1]], mode="nonpreemptive"), "hssw >> sherali-adams")
