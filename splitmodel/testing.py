"""Checks of one's own formulations and operators, against exact optima."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import product
from typing import Any

import numpy as np

import splitmodel as sm
from splitmodel._methods.resolve import resolve_method
from splitmodel._modelling.resolve import resolve_formulation, resolve_operator
from splitmodel._problem.instance import MODES, OBJECTIVES

__all__ = ["check_formulation", "check_method", "check_operator"]

_SLACK = 1 + 1e-5


def check_formulation(
    formulation: Any, instances: Iterable[sm.Instance] | int = 50, *, seed: int = 0
) -> float:
    """Asserts that the bound never exceeds the optimum. Returns the largest gap seen.

    ``instances`` are given, or counted: then they are drawn within the formulation's
    scope, with zero times and barred pairs among them.
    """
    step, worst = resolve_formulation(formulation), 1.0
    for instance in _instances(step, instances, seed):
        with _showing(instance):
            worst = max(worst, sm.gap(instance, step).gap)
    return worst


def check_method(
    method: Any,
    instances: Iterable[sm.Instance] | int = 50,
    *,
    factor: float | None = None,
    seed: int = 0,
) -> float:
    """Asserts that schedules verify, and that bound ≤ optimum ≤ value.

    With a ``factor``, or a guarantee of the method's own, the value must be within that
    factor of the optimum. Returns the largest value ÷ optimum seen.
    """
    resolved, worst = resolve_method(method)[0], 1.0
    for instance in _instances(resolved, instances, seed):
        with _showing(instance):
            result, best = sm.solve(instance, method), sm.solve(instance, "exact")
            ratio = sm.Result(result.schedule, best.value).ratio
            _require(result.lower_bound, best.value, "The bound", "the optimum")
            limit = factor or result.guarantee or np.inf
            _require(ratio, limit, "Value ÷ optimum", "the factor")
            worst = max(worst, ratio)
    return worst


def check_operator(
    operator: Any,
    instances: Iterable[sm.Instance] | int = 50,
    *,
    formulation: Any = "lst-strong",
    factor: float | None = None,
    seed: int = 0,
) -> float:
    """Runs ``check_method`` on the operator behind a formulation."""
    if not isinstance(operator, sm.Chain):
        operator = resolve_operator(operator)
    chain = sm.Chain(formulation, operator)
    return check_method(chain, instances, factor=factor, seed=seed)


def _require(value: float, limit: float, what: str, which: str) -> None:
    if value > limit * _SLACK:
        raise sm.VerificationError(f"{what} {value:.7g} exceeds {which} {limit:.7g}.")


@contextmanager
def _showing(instance: sm.Instance) -> Iterator[None]:
    """Turns a failure into an ``AssertionError`` that holds the ``instance``."""
    try:
        yield
    except sm.SplitmodelError as error:
        failure = AssertionError(
            f"{error}\nOn {instance}, which is this error's .instance:\n"
            f"processing = {instance.processing.tolist()}\n"
            f"setup = {instance.setup.tolist()}\nrelease = {instance.release.tolist()}"
        )
        vars(failure)["instance"] = instance
        raise failure from error


def _instances(step: Any, wanted: Any, seed: int) -> Iterator[sm.Instance]:
    if not isinstance(wanted, int):
        yield from wanted
        return

    rng, exact = np.random.default_rng(seed), resolve_method("exact")[0]
    for _ in range(wanted):
        for _ in range(500):
            instance = _draw(rng)
            try:
                step.check(instance, repr(step))
                exact.check(instance, "exact")
                break
            except sm.InputError as error:
                refusal = error
        else:
            raise sm.InputError(f"No drawn instance fits; give your own. {refusal}")
        yield instance


def _draw(rng: np.random.Generator) -> sm.Instance:
    machines, jobs = rng.integers(2, 5, size=2).tolist()
    rows = rng.choice([1, machines], p=[0.25, 0.75])

    def times(high: int, chance: float) -> Any:
        drawn = rng.integers(1, high, (rows, jobs)) * (rng.random((rows, jobs)) < 0.85)
        return np.broadcast_to(drawn * (rng.random() < chance), (machines, jobs))

    barred = rng.random((machines, jobs)) < rng.choice([0, 0.4])
    barred[rng.integers(machines, size=jobs), range(jobs)] = False
    kinds = list(product(MODES, OBJECTIVES))
    mode, objective = kinds[rng.integers(len(kinds))]
    return sm.Instance(
        np.where(barred, np.inf, times(rng.choice([8, 60]), 1)),
        setup=times(12, 0.8),
        release=times(20, 0.3),
        weight=rng.integers(4, size=jobs) if rng.random() < 0.5 else 1,
        mode=mode,
        objective=objective,
    )
