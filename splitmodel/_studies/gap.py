"""A relaxation against the optimum."""

from dataclasses import dataclass, field
from typing import Any

from splitmodel._methods.bound import bound
from splitmodel._methods.solve import solve
from splitmodel._modelling.baseline import check_bound
from splitmodel._modelling.relaxation import Relaxation
from splitmodel._problem.instance import Instance, check_instance
from splitmodel._problem.result import Result
from splitmodel._solvers.deadline import Deadline
from splitmodel._solvers.solver import Solver


@dataclass(frozen=True, eq=False)
class Gap:
    """A solved relaxation, and the best schedule found for the same instance."""

    relaxation: Relaxation = field(repr=False)
    result: Result = field(repr=False)

    @property
    def lower_bound(self) -> float:
        return min(self.relaxation.lower_bound, self.optimum)

    @property
    def optimum(self) -> float:
        """The best schedule's value, which is the optimum if ``proven``."""
        return self.result.value

    @property
    def gap(self) -> float:
        """Optimum ÷ lower bound. Unless ``proven``, the true gap may be smaller."""
        return Result(self.result.schedule, self.lower_bound).ratio

    @property
    def proven(self) -> bool:
        return self.relaxation.converged and self.result.status == "optimal"

    def __repr__(self) -> str:
        return (
            f"Gap(lower_bound={self.lower_bound:.7g}, optimum={self.optimum:.7g}, "
            f"gap={self.gap:.7g}, proven={self.proven})"
        )


def gap(
    instance: Instance,
    formulation: Any,
    *,
    solver: str | Solver = "highs",
    time_limit: float | None = None,
    **parameters: Any,
) -> Gap:
    """Measures a formulation's integrality gap on a small instance."""
    check_instance(instance)
    deadline = Deadline(time_limit)
    relaxation = bound(
        instance, formulation, solver=solver, time_limit=time_limit, **parameters
    )
    result = solve(instance, "exact", solver=solver, time_limit=deadline.remaining)
    check_bound(formulation, relaxation.lower_bound, result.schedule)
    return Gap(relaxation, result)
