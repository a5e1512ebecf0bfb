"""A user's model function is run on exact numbers, or refused."""

import json
import math
from fractions import Fraction

import numpy as np
import pyomo.core as pyo
import pytest

import splitmodel as sm
from splitmodel.formulations import CLP, LST
from tests.data import EXAMPLES

LOOMS = EXAMPLES / "looms.json"
INSTANCE = sm.Instance([[1, 0.7], [2, None]], setup=[[0.3, 0.1], [0.2, 0]])


def with_cost(cost_of):
    def own(instance, guess):
        cost = cost_of(instance.processing, instance.setup, guess)
        model = sm.assignment_model(instance, np.isfinite(instance.processing))

        @model.Constraint(model.machines)
        def load(m, i):
            return sum(cost[i, j] * m.x[i, j] for j in m.jobs_on[i]) <= m.makespan

        return model

    return own


@pytest.mark.parametrize(
    "cost",
    [
        lambda p, s, c: p + 0.3 * s,
        lambda p, s, c: p + s * Fraction(1, 3),
        lambda p, s, c: p + s / 3 * np.float64(0.5),
        lambda p, s, c: p + s * np.minimum(1, (s / c) ** 2),
        lambda p, s, c: np.where(np.isinf(np.where(s <= c, p + s, np.inf)), p, p + s),
        lambda p, s, c: np.array([[a if np.isfinite(a) else 0 for a in r] for r in p]),
        lambda p, s, c: p + np.clip(-abs(s - c) + c, 0, s.min(axis=0)),
    ],
)
def test_rational_arithmetic_gives_the_value_that_floats_give(cost):
    value = sm.bound(INSTANCE, with_cost(cost)).lower_bound
    proof = sm.certify(INSTANCE, with_cost(cost))
    assert float(proof.guess) == pytest.approx(value, rel=2e-6)


def stored(p, s, guess):
    cost = np.zeros(p.shape)
    np.add(p, s, out=cost)
    return cost


@pytest.mark.parametrize(
    ("cost", "cause"),
    [
        (lambda p, s, c: p + s * (1 / 3), "rounded number 0.3333"),
        (lambda p, s, c: p + s * (s < c * (1 / 3)), "rounded number 0.3333"),
        (lambda p, s, c: p + s * np.minimum(1, (s / c) ** 0.5), "root"),
        (lambda p, s, c: p + s * np.minimum(1, np.sqrt(s / c)), "sqrt"),
        (lambda p, s, c: p + s * min(1, math.sqrt(c)), "to a float"),
        (lambda p, s, c: p + s * (s.astype(float) < 0.3), "to a float"),
        (stored, "array of floats"),
    ],
)
def test_rounding_is_noticed_even_where_it_only_decides_a_comparison(cost, cause):
    assert sm.gap(INSTANCE, with_cost(cost)).proven
    with pytest.raises(sm.InputError, match=f"cannot be evaluated exactly.*{cause}"):
        sm.certify(INSTANCE, with_cost(cost))


class Generating(LST):
    def model(self, instance, guess):
        model = super().model(instance, guess)
        model.cuts = sm.Cuts(lambda key: None, list)
        return model


class SolvedOtherwise(LST):
    def relax(self, instance, context):
        return CLP().relax(instance, context)


@pytest.mark.parametrize(
    ("own", "cause"), [(Generating(), "generates"), (SolvedOtherwise(), "relax method")]
)
def test_a_model_that_is_not_the_whole_relaxation_is_refused(own, cause):
    with pytest.raises(sm.InputError, match=cause):
        sm.certify(INSTANCE, own)


def test_integers_and_other_variables_are_checked():
    def whole(instance):
        model = sm.assignment_model(instance)
        model.y = pyo.Var(model.pairs, domain=pyo.Binary)
        model.rows = pyo.ConstraintList()
        for pair in model.pairs:
            model.rows.add(model.x[pair] <= model.y[pair])
        for i, (p, s) in enumerate(
            zip(instance.processing, instance.setup, strict=True)
        ):
            times = (
                p[j] * model.x[i, j] + s[j] * model.y[i, j] for j in model.jobs_on[i]
            )
            model.rows.add(sum(times) <= model.makespan)
        return model

    proof = sm.certify(INSTANCE, whole)
    assert proof.gap == 1
    proof.point["y[1,0]"] = proof.point["x[1,0]"]
    assert "integer y[1,0]" in proof.check(INSTANCE, whole)[0]


def test_check_takes_an_own_formulation_only_from_the_user(cli, tmp_path):
    own, path = f"{EXAMPLES / 'half_lifted.py'}:half_lifted", tmp_path / "proof.json"
    cli("gap", LOOMS, "--formulation", own, "--certificate", path)
    assert cli("check", LOOMS, path, "--formulation", own).status == 0
    assert cli("check", LOOMS, path, "--formulation", "lst").status == 1

    (code := tmp_path / "code.py").write_text("open(__file__ + '.ran', 'w')")
    for name in ("half-lifted (own)", "half-lifted", f"{code}:f"):
        path.write_text(
            json.dumps(json.loads(path.read_text()) | {"formulation": name})
        )
        status, _, err = cli("check", LOOMS, path)
        assert (status, "--formulation" in err) == (2, True)
    assert not list(tmp_path.glob("*.ran"))
