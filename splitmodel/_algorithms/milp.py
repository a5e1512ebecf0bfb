"""What the exact models share: cleaning a MILP's answer, and judging it."""

from dataclasses import replace

import numpy as np

from splitmodel._algorithms.simple_bounds import simple_bound
from splitmodel._modelling.context import Context
from splitmodel._problem.arrays import Floats
from splitmodel._problem.errors import SolverError
from splitmodel._problem.integrality import integral_optimum, round_up
from splitmodel._problem.result import Result
from splitmodel._problem.schedule import Schedule
from splitmodel._solvers.deadline import Deadline
from splitmodel._solvers.program import Program, Solution

SOLVER_TOLERANCE = 1e-6  # A MILP solver's bound is trusted to this relative error.


def polish(program: Program, point: Floats, context: Context) -> Floats:
    """Re-solves with the integers fixed, since a solver's 0 may have been 1e-6."""
    if program.integer.all():
        return point

    fixed = replace(
        program,
        lower=np.where(program.integer, point, program.lower),
        upper=np.where(program.integer, point, program.upper),
        integer=False,
    )
    time_left = Deadline(max(context.deadline.remaining, 0.5))
    values = replace(context, deadline=time_left).solve(fixed).values
    return point if values is None else values


def judge(schedule: Schedule, solution: Solution) -> Result:
    """Pairs a schedule with the bound of a MILP that covers every schedule."""
    instance, value = schedule.instance, schedule.value
    if solution.bound > value * (1 + 10 * SOLVER_TOLERANCE):
        raise SolverError(
            f"The solver's bound {solution.bound:.7g} exceeds a schedule's value "
            f"{value:.7g}, so it cannot be trusted. Try another solver (--solver)."
        )

    trusted = solution.bound * (1 - SOLVER_TOLERANCE)
    bound = min(round_up(instance, max(trusted, simple_bound(instance))), value)
    closed = solution.bound >= value * (1 - SOLVER_TOLERANCE)
    if closed and not integral_optimum(instance) and not _mostly_waiting(schedule):
        bound = min(solution.bound, value)
        bound = value if solution.status == "optimal" else bound

    result = Result(schedule, bound)
    return replace(result, guarantee=1.0) if result.status == "optimal" else result


def _mostly_waiting(schedule: Schedule) -> bool:
    """Whether late release dates make the solver's tolerance large beside the work."""
    return schedule.makespan > 100 * float((schedule.end - schedule.start).sum())
