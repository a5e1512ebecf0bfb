"""Checks of one's own formulations and operators, against exact optima."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import cycle, islice

import numpy as np

import splitmodel as sm
from splitmodel._gaps.small_instances import SHAPES, draw
from splitmodel._language import (
    Formulation,
    FormulationLike,
    Method,
    MethodLike,
    OperatorLike,
    resolve_formulation,
    resolve_operator,
)
from splitmodel._methods.resolve import resolve_method

__all__ = ["check_formulation", "check_method", "check_operator"]

_TOLERANCE = 1e-5  # Relative, and ten times the precision of an optimum.
_ATTEMPTS, _ATTEMPTS_A_SHAPE = 400, 50  # To draw an instance that fits.
_SHOWN = "processing", "setup", "release", "weight", "family"


def check_formulation(
    formulation: FormulationLike,
    instances: Iterable[sm.Instance] | int = 50,
    *,
    seed: int = 0,
) -> float:
    """Asserts that the bound never exceeds the optimum.

    Parameters
    ----------
    formulation
        As for ``bound``.
    instances, seed
        The instances, or how many to draw from the seed within the formulation's
        scope: with zero times, barred pairs, ties, tight packings and wide ranges.

    Returns
    -------
    float
        The largest gap seen.

    Raises
    ------
    AssertionError
        On the first failure. Its ``instance`` is the one that failed.

    Examples
    --------
    >>> sm.testing.check_formulation("lst", instances=2) <= 3
    True
    """
    step, worst = resolve_formulation(formulation), 1.0
    for instance in _instances(step, instances, seed):
        with _showing(instance):
            worst = max(worst, sm.gap(instance, step).gap)
    return worst


def check_method(
    method: MethodLike,
    instances: Iterable[sm.Instance] | int = 50,
    *,
    factor: float | None = None,
    seed: int = 0,
) -> float:
    """Asserts that schedules verify, and that bound ≤ optimum ≤ value.

    Parameters
    ----------
    method
        As for ``solve``.
    instances, seed
        As for ``check_formulation``.
    factor
        The most that value ÷ optimum may be. By default the method's own guarantee.

    Returns
    -------
    float
        The largest value ÷ optimum seen.

    Raises
    ------
    AssertionError
        On the first failure. Its ``instance`` is the one that failed.

    Examples
    --------
    >>> sm.testing.check_method("lst", instances=2) <= 3
    True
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
    operator: "OperatorLike | sm.Chain",
    instances: Iterable[sm.Instance] | int = 50,
    *,
    formulation: FormulationLike = "lst-strong",
    factor: float | None = None,
    seed: int = 0,
) -> float:
    """Runs ``check_method`` on the operator behind a formulation.

    Parameters
    ----------
    operator, formulation
        The operator or chain of them, and the relaxation whose solutions it rounds.
    instances, factor, seed
        As for ``check_method``.

    Returns
    -------
    float
        The largest value ÷ optimum seen.

    Raises
    ------
    AssertionError
        On the first failure. Its ``instance`` is the one that failed.

    Examples
    --------
    >>> sm.testing.check_operator("pseudotree", instances=2) <= 3
    True
    """
    if not isinstance(operator, sm.Chain):
        operator = resolve_operator(operator)
    chain = sm.Chain(formulation, operator)
    return check_method(chain, instances, factor=factor, seed=seed)


def _require(value: float, limit: float, what: str, which: str) -> None:
    if value > limit * (1 + _TOLERANCE):
        raise sm.VerificationError(f"{what} {value:.7g} exceeds {which} {limit:.7g}.")


@contextmanager
def _showing(instance: sm.Instance) -> Iterator[None]:
    """Turns a failure into an ``AssertionError`` that holds the ``instance``."""
    try:
        yield
    except sm.SplitmodelError as error:
        failure = AssertionError(
            f"{error}\nOn {instance}, which is this error's .instance:\n"
            + "\n".join(
                f"{name} = {getattr(instance, name).tolist()}" for name in _SHOWN
            )
            + (f"\norders = {instance.orders}" if instance.orders else "")
        )
        vars(failure)["instance"] = instance
        raise failure from error


def _instances(
    step: Formulation | Method, wanted: Iterable[sm.Instance] | int, seed: int
) -> Iterator[sm.Instance]:
    if not isinstance(wanted, int):
        yield from wanted
        return

    rng, exact = np.random.default_rng(seed), resolve_method("exact")[0]
    others = cycle(SHAPES)
    for shape in islice(cycle(SHAPES), wanted):
        for attempt in range(_ATTEMPTS):
            # A step's scope may rule out a whole shape.
            instance = draw(rng, shape if attempt < _ATTEMPTS_A_SHAPE else next(others))
            try:
                step.check(instance, repr(step))
                exact.check(instance, "exact")
                break
            except sm.InputError as error:
                refusal = error
        else:
            raise sm.InputError(f"No drawn instance fits; give your own. {refusal}")
        yield instance
