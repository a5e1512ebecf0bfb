"""What the configuration LPs share: what fits in a guess, and the master in x and y."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyomo.core as pyo
from numpy.typing import NDArray

from splitmodel import Context, Instance, Range, Relaxation, assignment_model
from splitmodel.formulations.lst_strong import LSTStrong

Floats = NDArray[np.float64]

GRID = 2.0**-50  # Sums of its multiples are exact up to 8, in whatever order.
MOST_SUBSETS = 20_000
JUST_ABOVE = 1 + 1e-14  # Keeps a computed jump on its feasible side.


@dataclass(frozen=True, repr=False)
class ConfigurationLP(LSTStrong):
    """Each configuration has x ≤ x^max·y, so each solution is one of [LST_strong]."""

    epsilon: float = 0.0

    def __post_init__(self) -> None:
        if self.epsilon != 0:
            Range("epsilon", 0).check(self.epsilon)

    def relax(self, instance: Instance, context: Context) -> Relaxation:
        """Draws a bound from unrefuted guesses too, if the search was cut short.

        A solution for a guess T ≤ C is one for C, with makespan T. So the LP's value is
        at least C or the Lagrangian bound at C, whichever is less.
        """
        found = super().relax(instance, context)
        if found.converged:
            return found
        proven = [min(guess, lower) for guess, lower, _ in found.probes]
        return replace(found, lower_bound=max([found.lower_bound, *proven]))

    def __repr__(self) -> str:
        parameters = f"epsilon={self.epsilon}" if self.epsilon else ""
        return f"{type(self).__name__}({parameters})"


def capacity(instance: Instance, guess: float) -> Floats:
    """Returns x^max: the most of each job that each machine can do within the guess.

    It is rounded up to the ``GRID``, so that no real schedule is lost to rounding.
    """
    p, s = instance.processing, instance.setup
    with np.errstate(all="ignore"):
        whole = instance.allowed & (p + s <= guess)
        part = instance.allowed & (s < guess) & (instance.mode != "nonpreemptive")
        share = np.minimum(np.ceil((guess - s) / p / GRID) * GRID, 1)
    return np.where(whole, 1.0, np.where(part, share, 0.0))


def master(instance: Instance, fits: NDArray[np.bool_]) -> Any:
    """Returns the assignment model with setups y, and the loads Σ_j p x + s y."""
    p, s = instance.processing.tolist(), instance.setup.tolist()
    model = assignment_model(instance, allowed=fits)
    model.y = pyo.Var(model.pairs, domain=pyo.UnitInterval)

    @model.Constraint(model.machines)
    def load(m: Any, i: int) -> Any:
        work = (p[i][j] * m.x[i, j] + s[i][j] * m.y[i, j] for j in m.jobs_on[i])
        return pyo.quicksum(work) <= m.makespan

    return model


def table(model: Any, instance: Instance) -> NDArray[Any]:
    """Returns x and y indexed [0 or 1, machine, job], with ``None`` for no variable."""
    variables = np.full((2, *instance.allowed.shape), None)
    for layer, variable in zip(variables, (model.x, model.y), strict=True):
        for pair, member in variable.items():
            layer[pair] = member
    return variables


def subsets(size: int) -> Floats:
    """Returns a row of zeros and ones for each subset of that many things."""
    return (np.arange(2**size)[:, None] >> np.arange(size) & 1).astype(float)
