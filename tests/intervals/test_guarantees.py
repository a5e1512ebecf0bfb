"""Factors are derived from the steps' claims, and absent where no theorem holds."""

import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
import sympy
from sympy import GoldenRatio, Rational

import splitmodel as sm
from splitmodel.formulations import (
    HSSW,
    LST,
    DyerWolsey,
    LawlerLabetoulle,
    LSTStrong,
    SplitInterval,
)
from splitmodel.rounding import (
    Decompose,
    Pseudoforest,
    Pseudotree,
    Sequence,
    ShmoysTardos,
    Truncate,
)
from tests.data import REFERENCE
from tests.intervals.drawing import draw, orders

alpha, beta, gamma, epsilon = sympy.symbols("alpha beta gamma epsilon")
ORDERS = sm.read(REFERENCE / "orders-0.json")
PREEMPTIVE = ORDERS.replace(mode="preemptive")
MAKESPAN = PREEMPTIVE.replace(objective="makespan", release=0)
STRETCH, SERIES = gamma / (gamma - 1), alpha / (alpha - 1)


class Unchanged(sm.Operator):
    takes = gives = sm.Schedule

    def apply(self, solution, context=None):
        return solution

    def prove(self, claims):
        return claims


@pytest.mark.parametrize(
    ("method", "factor"),
    [
        ("lst", 1 + 1 / (1 - beta)),
        ("ll-rounding", gamma**2 / (gamma - 1)),
        ("dyer-wolsey", (1 + epsilon) * gamma**2 / (gamma - 1)),
        ("hssw", gamma * alpha * (STRETCH + SERIES)),
        ("split-interval", gamma * alpha * (2 * STRETCH + SERIES)),
    ],
)
def test_the_derived_factor_is_the_papers(method, factor):
    assert sympy.cancel(sm.guarantee(method).factor - factor) == 0


@pytest.mark.parametrize(
    ("method", "parameters", "factor"),
    [
        ("lst", {"beta": Rational(1, 2)}, 3),
        ("lst-strong", {"beta": GoldenRatio - 1}, 1 + GoldenRatio),
        ("shmoys-tardos", {}, 2),
        ("ll-rounding", {"gamma": 2}, 4),
        ("dyer-wolsey", {"epsilon": Rational(1, 4), "gamma": 2}, 5),
        ("hssw", {"alpha": Rational(3, 2), "gamma": Rational(3, 2)}, Rational(27, 2)),
    ],
)
def test_the_best_parameters_are_exact(method, parameters, factor):
    best = sm.guarantee(method).best()
    assert best.parameters == {k: sympy.expand_func(v) for k, v in parameters.items()}
    assert best.factor == sympy.expand_func(factor)


def test_the_defaults_of_split_interval_are_its_best_parameters():
    best = sm.guarantee("split-interval").best()
    cubic = sympy.minimal_polynomial(best.parameters["alpha"], alpha)
    assert cubic == 3 * alpha**3 - 14 * alpha**2 + 18 * alpha - 6
    assert float(best.factor) == pytest.approx(19.786429, abs=5e-7)

    instance = ORDERS.replace(mode="split")
    for parameters in ({}, best.parameters):
        result = sm.solve(instance, "split-interval", **parameters)
        assert result.guarantee == pytest.approx(float(best.factor), rel=1e-12)


def test_the_best_parameters_respect_what_is_fixed_and_the_conditions():
    assert sm.guarantee("hssw", beta=2).best().parameters == {
        "alpha": 1 + sympy.sqrt(3) / 3
    }
    assert sm.guarantee("hssw").conditions == (alpha <= 2,)
    assert sm.guarantee("hssw", releases=False).conditions == ()
    assert sm.guarantee("hssw", alpha=3) is None
    coarse = sm.guarantee("dyer-wolsey", epsilon=2).best()
    assert (coarse.parameters, coarse.factor) == (
        {"gamma": Rational(3, 2)},
        Rational(27, 2),
    )


def test_the_command_prints_the_factor_and_the_best_parameters(cli):
    found = cli("guarantee", "hssw", "--json").json
    assert (found["parameters"], found["guarantee"]) == (
        {"alpha": 1.5, "gamma": 1.5},
        13.5,
    )
    assert "27/2" in cli("guarantee", "hssw").out
    assert cli("guarantee", "hssw >> shmoys-tardos", "--json").json["factor"] is None
    assert (
        cli("guarantee", "exact").status
        == cli("guarantee", "clp >> truncate").status
        == 2
    )


@pytest.mark.parametrize(
    ("instance", "chain", "factor"),
    [
        (ORDERS, HSSW(1.5) >> Truncate(1.5) >> ShmoysTardos() >> Sequence(), 13.5),
        (ORDERS, HSSW(1.5) >> Truncate(1.5) >> ShmoysTardos() >> Unchanged(), 13.5),
        (ORDERS, HSSW(1.5) >> Truncate(1.5) >> Pseudoforest() >> ShmoysTardos(), 13.5),
        (ORDERS, HSSW() >> Pseudoforest() >> Truncate() >> ShmoysTardos(), None),
        (ORDERS, HSSW() >> ShmoysTardos() >> Sequence(), None),
        (ORDERS, HSSW() >> ShmoysTardos() >> Unchanged(), None),
        (ORDERS, HSSW(3) >> Truncate() >> ShmoysTardos(), None),
        (ORDERS.replace(release=0), HSSW(3) >> Truncate() >> ShmoysTardos(), 21),
        (ORDERS, SplitInterval() >> Truncate() >> ShmoysTardos(), None),
        (ORDERS, DyerWolsey() >> Truncate() >> ShmoysTardos(), None),
        (PREEMPTIVE, DyerWolsey() >> Decompose(), None),
        (PREEMPTIVE, DyerWolsey(1) >> Truncate(3) >> Decompose(), None),
        (PREEMPTIVE.replace(release=0), DyerWolsey(1) >> Truncate(3) >> Decompose(), 9),
        (PREEMPTIVE, SplitInterval() >> Truncate() >> Decompose(), None),
        (MAKESPAN, LawlerLabetoulle() >> Pseudoforest() >> Decompose(), None),
        (MAKESPAN, LawlerLabetoulle() >> ShmoysTardos(), None),
        (MAKESPAN, LST() >> Decompose(), None),
    ],
)
def test_only_a_chain_that_a_theorem_covers_has_a_guarantee(instance, chain, factor):
    assert sm.solve(instance, chain).guarantee == factor


def any_chain(rng):
    def above(low):
        return low + 10 ** rng.uniform(-1, 0.6)

    formulations = [LST(), LSTStrong(), LawlerLabetoulle(), DyerWolsey(above(0))]
    steps = [rng.choice([*formulations, HSSW(above(1)), SplitInterval(above(1))])]
    for _ in range(rng.choice([0, 1, 1, 2, 3])):
        steps.append(Truncate(above(1)) if rng.random() < 0.7 else Pseudoforest())
    steps.append(
        rng.choice([Decompose(), ShmoysTardos(), Pseudotree(rng.uniform(0.3, 1))])
    )
    if steps[-1].gives is sm.Assignment and rng.random() < 0.5:
        steps.append(Sequence())
    return sm.Chain(*steps, *[Unchanged()] * rng.integers(2))


@pytest.mark.slow
def test_no_chain_claims_more_than_it_keeps():
    claimed = Counter()
    for seed in range(500):
        rng = np.random.default_rng(seed)
        chain, mode = (
            any_chain(rng),
            rng.choice(["split", "preemptive", "nonpreemptive"]),
        )
        plain = {"release": 0, "objective": "makespan"} if rng.random() < 0.5 else {}
        instance = draw(seed, str(mode), 4, 7, **plain)
        try:
            chain.check(instance, "it")
        except sm.InputError:
            continue

        result = sm.solve(instance, chain)
        claimed[result.guarantee is not None] += 1
        if result.guarantee is not None:
            relaxed = result.phases[0].output.solution.completion
            for jobs, _ in orders(instance):
                due = result.lower_bound if relaxed is None else relaxed[jobs].max()
                done = result.schedule.completion[jobs].max()
                assert done <= result.guarantee * due * (1 + 1e-6), (seed, chain)
    assert min(claimed[True], claimed[False]) >= 20


def test_an_ordinary_solve_imports_no_sympy():
    program = (
        "import sys, splitmodel as sm; i = sm.Instance([[1, 2]], release=1)\n"
        "assert sm.solve(i, 'split-interval').guarantee\n"
        "assert sm.solve(i.replace(mode='preemptive'), 'dyer-wolsey').guarantee\n"
        "print('sympy' in sys.modules)"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"
    )
