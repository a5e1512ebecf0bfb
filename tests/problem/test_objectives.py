import pickle

import cloudpickle
import numpy as np
import pytest

import splitmodel as sm

INSTANCE = sm.Instance([[2, 3, 4], [9, 9, 1]], weight=[1, 2, 3], due=[1, 4, None])


def value(**changes):
    """The jobs end at 2, 5 and 1."""
    instance = INSTANCE.replace(**changes)
    return sm.Schedule.from_sequence(instance, [0, 0, 1], [0, 1, 2]).value


@sm.objective("squares")
def squares(instance, completion):
    return completion**2


@sm.objective("norm-of-loads", of="loads")
def norm_of_loads(instance, loads):
    return np.linalg.norm(loads)


def test_tardiness_sums_over_the_orders_if_there_are_any():
    assert value(objective="weighted-tardiness") == 1 * 1 + 2 * 1
    orders = [sm.Order([0, 1], 10, due=3), sm.Order([1, 2], 7)]
    assert value(objective="weighted-tardiness", orders=orders) == 10 * 2
    assert value(objective="weighted-tardiness", due=None) == 0
    assert value(objective="weighted-tardiness", due=-1) == 3 + 2 * 6 + 3 * 2


def test_an_own_objective_is_given_by_name_or_as_itself():
    assert value(objective="squares") == value(objective=squares) == 4 + 25 + 1
    assert value(objective=norm_of_loads, release=7) == pytest.approx(26**0.5)
    latest = sm.objective("lateness", of="completions")(lambda i, c: max(c - i.due))
    assert value(objective=latest) == 1


def test_an_objective_is_still_its_name_and_can_be_sent_to_a_worker():
    assert INSTANCE.objective == "makespan"
    assert repr(INSTANCE.objective) == "'makespan'"
    copy = pickle.loads(cloudpickle.dumps(INSTANCE.replace(objective=squares)))
    assert value(objective=copy.objective) == 30


@pytest.mark.parametrize(
    ("function", "message"),
    [(lambda i, c: c.sum(), "a cost for each job"), (lambda i, c: -c, "0 or more")],
)
def test_a_bad_cost_is_named(function, message):
    with pytest.raises(sm.InputError, match=message):
        value(objective=sm.objective("bad")(function))


@pytest.mark.parametrize("objective", ["weighted-tardiness", squares, norm_of_loads])
def test_a_scope_refuses_an_objective_that_it_does_not_name(objective):
    instance = INSTANCE.replace(objective=objective)
    assert not sm.Scope().supports(instance)
    assert sm.Scope(objectives=[objective]).supports(instance)
    assert sm.Scope(objectives="any-load").supports(instance) == (
        objective is norm_of_loads
    )
    with pytest.raises(sm.InputError, match="needs the objective"):
        sm.solve(instance, "hssw")
