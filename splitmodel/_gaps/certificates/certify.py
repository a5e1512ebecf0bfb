"""From a measured gap to a certificate."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from splitmodel._engine.relaxation import Relaxation
from splitmodel._gaps.certificates import naming
from splitmodel._gaps.certificates.certificate import Certificate, Point
from splitmodel._gaps.certificates.configuration_models import (
    Support,
    configuration_model,
    configurations,
)
from splitmodel._gaps.certificates.evaluation import Linear
from splitmodel._gaps.certificates.floats import as_program, simplest
from splitmodel._gaps.certificates.points import exact_model
from splitmodel._gaps.certificates.proof import Data
from splitmodel._gaps.certificates.prover import prove
from splitmodel._gaps.certificates.simplex import feasible_point
from splitmodel._gaps.gap import Gap, gap, value_at_most
from splitmodel._gaps.subjects import check_one_subject
from splitmodel._language import (
    Formulation,
    FormulationLike,
    MethodLike,
    Parameter,
    resolve_formulation,
)
from splitmodel._problem import Instance, check_instance
from splitmodel._solvers import Context, Deadline, Solver
from splitmodel._support import InputError, SolverError, VerificationError

MAX_EXACT_VARIABLES = 200  # Of a model that the exact simplex method may take whole.
MIN_GUESS = 1e-6  # Times the optimum. It stands in for a value of 0.
GUESS_TOLERANCE = 1e-8  # By this share a solver's optimum may exceed a feasible guess.
# A guess is the simplest fraction in such a range around the value, relative to it.
# The first two may hit the exact value, and the others are ever safer.
GUESS_RANGES = [(-1e-9, 2e-7), (-1e-12, 1e-9)] + [
    (margin, 3 * margin) for margin in (1e-9, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3)
]


def certify(
    instance: Instance,
    formulation: "FormulationLike | None" = None,
    *,
    method: "MethodLike | None" = None,
    against: str | None = None,
    solver: str | Solver = "highs",
    time_limit: float | None = None,
    **parameters: Parameter,
) -> Certificate:
    """Proves a makespan relaxation's gap on a small instance, in exact arithmetic.

    Parameters
    ----------
    instance, formulation, solver, **parameters
        As for ``bound``.
    time_limit
        In seconds. Out of time, it proves a smaller gap, down to 1.

    Returns
    -------
    Certificate
        The proof, which has passed its check.

    Raises
    ------
    InputError
        For another objective, over 10,000 pairs, or a model that cannot be made exact.
    SolverError
        If no exact point of the relaxation is found.

    Examples
    --------
    >>> sm.certify(sm.Instance([2], setup=2, machines=2), "lst").gap
    Fraction(3, 2)
    """
    context = Context.start(solver, time_limit)
    return measure_and_certify(
        instance, formulation, context, parameters, method=method, against=against
    )[1]


def measure_and_certify(
    instance: Instance,
    given: "FormulationLike | None",
    context: Context,
    parameters: dict[str, Parameter],
    *,
    method: "MethodLike | None" = None,
    against: str | None = None,
) -> tuple[Gap, Certificate]:
    """Raises ``Uncertifiable`` for what can be measured, but not proven."""
    check_instance(instance)
    check_one_subject(given, method, against)
    if given is None:
        raise naming.Uncertifiable("Only formulations have certificates.")
    formulation = resolve_formulation(given, parameters)
    naming.check_certifiable(formulation, instance)

    half = context.deadline.remaining / 2
    measured = gap(instance, formulation, solver=context.solver, time_limit=half)
    if measured.optimum == 0:
        raise InputError("The optimum is 0, so there is no gap to certify.")

    data = Data(instance)
    optimum, steps = prove(data, measured.optimum, context)
    guess, point = _point(formulation, instance, data, measured, optimum, context)
    claim = max(optimum / guess, Fraction(1)), guess, optimum
    certificate = Certificate(
        naming.name_of(formulation), instance.mode, *claim, point, tuple(steps)
    )
    if violations := certificate.check(instance, formulation):
        raise VerificationError(f"The certificate fails its check. {violations[0]}")
    return measured, certificate


def _point(
    formulation: Formulation,
    instance: Instance,
    data: Data,
    measured: Gap,
    optimum: Fraction,
    context: Context,
) -> tuple[Fraction, Point]:
    """Returns the first of some short guesses with an exact point, and that point."""
    relaxation, kind = measured.relaxation, naming.configuration_kind(formulation)
    assert relaxation is not None
    if (value := value_at_most(relaxation)) == math.inf:
        raise SolverError(
            "The relaxation has no point to certify yet. Raise the time limit."
        )

    context = replace(context, deadline=Deadline())
    supports = _supports(relaxation, kind) if kind else []
    whole = instance.mode == "nonpreemptive"
    near = max(value, MIN_GUESS * measured.optimum)
    guesses = [simplest(near * (1 + a), near * (1 + b)) for a, b in GUESS_RANGES]
    if optimum > 0:  # It is tried before any larger guess, for a gap of exactly 1.
        guesses.insert(sum(guess < optimum for guess in guesses), optimum)
    for guess in dict.fromkeys(guesses):
        if kind is None:
            model = exact_model(formulation, instance, guess)
        else:
            model = configuration_model(kind, data.p, data.s, guess, whole, supports)
            model.rows.append(model.objective._replace(upper=guess))

        if (point := _exact_point(model, guess, context)) is None:
            continue
        if kind is None:
            return guess, {name: point[name] for name in sorted(point) if point[name]}
        length = len(data.machines if kind == "job" else data.jobs)
        return guess, configurations(kind, length, supports, point)

    raise SolverError(
        f"{formulation!r} has the value {value:.7g} in floating point, but no exact "
        "point was found near it. Try data with fewer digits, or another solver."
    )


def _supports(relaxation: Relaxation, kind: str) -> list[Support]:
    """Returns the pairs that each configuration in use sets up."""
    assert relaxation.model is not None
    supports = set()
    for owner, _, _, (x, _) in relaxation.model.configurations.used:
        others = np.flatnonzero(x).tolist()
        supports.add(tuple((k, owner) if kind == "job" else (owner, k) for k in others))
    return sorted(supports - {()})


def _exact_point(
    model: Linear, guess: Fraction, context: Context
) -> dict[str, Fraction] | None:
    """Lets a solver say which variables lie on a bound, and solves for the rest."""
    loose = replace(model, rows=model.rows[:-1])  # Without objective ≤ guess.
    program = as_program(loose, float(guess))
    found = context.solve(program)
    if found.values is None or found.objective > guess * (1 + GUESS_TOLERANCE):
        return None

    integers, settled = {}, {}
    for k, (name, (lower, upper)) in enumerate(model.bounds.items()):
        if name in model.integers:
            integers[name] = Fraction(round(found.values[k]))
        elif found.values[k] == program.lower[k]:
            settled[name] = Fraction(lower)
        elif found.values[k] == program.upper[k]:
            settled[name] = Fraction(upper)

    point = feasible_point(model, integers | settled)
    if point is None and len(model.bounds) <= MAX_EXACT_VARIABLES:
        point = feasible_point(model, integers)
    return point
