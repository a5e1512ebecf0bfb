"""Sherali-Adams lifts, against reference values, optima and the definition."""

import csv
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import numpy as np
import pyomo.core as pyo
import pytest

import splitmodel as sm
from splitmodel._language.lifting_products import count_entries, products
from splitmodel.formulations import LST, SetupLP
from tests.data import REFERENCE

LIFTED = "setup-lp >> sherali-adams"
with (REFERENCE / "relaxations.csv").open(encoding="utf-8") as file:
    VALUES = {
        row["file"]: float(row["value"])
        for row in csv.DictReader(file)
        if row["formulation"] == LIFTED
    }
ONE_JOB = sm.Instance([[4], [4]], setup=1)
THREE_JOBS = sm.Instance([2, 2, 2], machines=2, mode="nonpreemptive")


@pytest.mark.slow
@pytest.mark.parametrize("name", VALUES)
def test_the_reference_value_is_the_threshold(name):
    instance, lifted = sm.read(REFERENCE / name), SetupLP() >> sm.SheraliAdams()
    statuses = [
        sm.Context().solve_model(lifted.model(instance, VALUES[name] * share)).status
        for share in (1 - 1e-5, 1 + 1e-5)
    ]
    assert statuses == ["infeasible", "optimal"]


def test_a_value_that_tolerances_blur_is_pinned_and_certified():
    instance = sm.generate("lst-gap", k=1)
    relaxation = sm.bound(instance, LIFTED)
    assert 3 * (1 - 4e-6) <= relaxation.lower_bound <= 3
    assert relaxation.converged
    assert relaxation.notes == []
    assert sm.certify(instance, LIFTED).gap == 1


def test_a_certificate_holds_for_decimal_times_and_a_gap_above_one():
    instance = THREE_JOBS.replace(processing=np.full((2, 3), 0.2))
    certificate = sm.certify(instance, "lawler-labetoulle >> sherali-adams")
    assert 1 < certificate.gap <= Fraction(4, 3)
    assert certificate.optimum == Fraction(2, 5)


@pytest.mark.parametrize("level", [1, 2, 3, 4])
def test_each_product_is_its_polynomial_at_whole_points(level):
    row = {(): 5, (0,): -2, (1,): Fraction(1, 3), (2,): 7, (3,): -11}
    lifted = [terms for terms, _ in products([row], [], 3, level)]
    assert sum(map(len, lifted)) <= count_entries([row], [], 3, level)

    def at(terms, point):
        return sum(
            a * np.prod([point[k] for k in m], dtype=int) for m, a in terms.items()
        )

    points = [(*y, z) for y in product((0, 1), repeat=3) for z in (2, 9)]
    wanted = set()
    for pattern in product((0, 1, None), repeat=3):
        meets = [
            all(y in (v, None) for y, v in zip(pattern, p, strict=False))
            for p in points
        ]
        if 3 - pattern.count(None) == min(level, 3):
            wanted.add(
                tuple(m * at(row, p) for m, p in zip(meets, points, strict=True))
            )
        if 3 - pattern.count(None) == min(level + 1, 3):
            wanted.add(tuple(map(int, meets)))
    assert {tuple(at(terms, p) for p in points) for terms in lifted} == wanted


@pytest.mark.parametrize("seed", range(4))
def test_levels_rise_from_lst_strong_to_the_optimum(seed):
    rng = np.random.default_rng(seed)
    p, s = rng.choice([0, 1, 5, 40], (2, 2)), rng.choice([0, 2, 2, 9], (2, 2))
    instance = sm.Instance(p * 10.0 ** (3 * seed - 4), setup=s * 10.0 ** (3 * seed - 4))
    optimum = sm.solve(instance, "exact").value
    base, first, last = (
        sm.bound(instance, LIFTED, level=level).lower_bound for level in (0, 1, 9)
    )
    assert base == pytest.approx(sm.bound(instance, "lst").lower_bound, rel=1e-5)
    assert sm.bound(instance, "lst-strong").lower_bound <= first * (1 + 1e-4)
    assert max(first, last) <= optimum
    assert last == pytest.approx(optimum, rel=1e-4)


def test_a_model_without_a_guess_is_lifted_to_its_optimum():
    name = "lawler-labetoulle >> sherali-adams"
    assert sm.bound(THREE_JOBS, name, level=0).lower_bound == pytest.approx(3)
    assert sm.bound(THREE_JOBS, name, level=3).lower_bound == pytest.approx(4)


def test_claims_carry_over():
    result = sm.solve(ONE_JOB, LIFTED + " >> pseudotree", level=2, beta=0.5)
    assert (result.guarantee, result.notes) == (3, [])
    assert result.lower_bound == pytest.approx(3, rel=1e-5)
    chain = "hssw >> sherali-adams >> truncate >> shmoys-tardos >> sequence"
    plain = chain.replace("sherali-adams >> ", "")
    assert sm.guarantee(chain).factor == sm.guarantee(plain).factor


def test_a_users_model_keeps_its_parameters_and_its_note():
    @dataclass(frozen=True)
    class Padded(SetupLP):
        share: float = 1.0

        def model(self, instance, guess):
            shorter = instance.replace(setup=instance.setup * self.share)
            return super().model(shorter, guess)

    relaxation = sm.bound(ONE_JOB, Padded() >> "sherali-adams", share=0.5, level=2)
    assert relaxation.lower_bound == pytest.approx(2.5, rel=1e-5)
    assert "rests on your model" in relaxation.notes[0]


def test_a_lift_can_be_lifted():
    twice = sm.bound(ONE_JOB, LIFTED + " >> sherali-adams")
    assert twice.lower_bound == pytest.approx(3, rel=1e-5)


@pytest.mark.parametrize(
    ("instance", "base", "parameters", "message"),
    [
        (ONE_JOB, "lst", {}, "fraction of a job in split mode"),
        (ONE_JOB, "setup-lp", {"on": ["y", "x"]}, "fraction of a job in split mode"),
        (ONE_JOB, "split-interval", {}, "fraction of a job"),
        (THREE_JOBS, "dyer-wolsey", {}, "within an interval"),
        (ONE_JOB, "setup-lp", {"on": "makespan"}, "is a time"),
        (ONE_JOB, "setup-lp", {"on": "z"}, "no variable z"),
        (ONE_JOB, "setup-lp", {"on": 3}, "name of a variable"),
        (ONE_JOB, "setup-lp", {"level": 1.5}, "whole number"),
        (ONE_JOB, "setup-lp", {"level": -1}, "whole number"),
        (ONE_JOB, "clp", {}, "generates its columns"),
        (sm.Instance([1] * 40, machines=10), "setup-lp", {}, "limit is"),
        (sm.Instance([1] * 40, machines=10), "setup-lp", {"level": 400}, "limit is"),
    ],
)
def test_refusals_name_the_cause(instance, base, parameters, message):
    with pytest.raises(sm.InputError, match=message):
        sm.bound(instance, f"{base} >> sherali-adams", **parameters)


def test_a_row_that_is_not_linear_is_refused():
    def squared(instance):
        model = LST().model(instance, 9)
        model.square = pyo.Constraint(expr=model.x[0, 0] ** 2 <= 1)
        return model

    with pytest.raises(sm.InputError, match="square is not linear"):
        sm.bound(THREE_JOBS, squared >> sm.SheraliAdams())
