"""What the exact models share: solving a MILP, and judging its answer."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from splitmodel._bounds.simple import simple_bound
from splitmodel._problem import (
    ASSIGNMENT_SPANS,
    Floats,
    Result,
    Schedule,
    Spans,
    integral_optimum,
    round_up,
    span,
)
from splitmodel._solvers import Context, Deadline, Program, Solution
from splitmodel._solvers.interface import LicenceError
from splitmodel._support import SolverError

SOLVER_TOLERANCE = 1e-6  # A MILP solver's bound is trusted to this relative error.
MARGIN = 1e-4  # A model covers schedules this much dearer than the known one.
POLISH_SECONDS = 0.5  # Granted even after the deadline.
WAITING = 100  # A makespan of this many times the work is mostly waiting.


def meets_simple_bound(schedule: Schedule) -> bool:
    instance = schedule.instance
    return schedule.value <= round_up(instance, simple_bound(instance))


def solve_milp(
    program: Program,
    rebuild: Callable[[Floats], Schedule],
    best: Schedule,
    spans: Spans,
    context: Context,
) -> Result:
    """Solves a MILP that covers an optimal schedule, or returns ``best`` with a bound.

    ``rebuild`` turns a point into a schedule. On data of a wide span the MILP is solved
    with and without presolve. The better schedule counts, and the weaker bound.
    """

    def solve(program: Program, context: Context) -> Solution:
        nonlocal best
        try:
            solution = context.solve(program)
        except LicenceError as error:
            if context.deadline.remaining == np.inf:  # Only an optimum was asked for.
                raise
            context.note(f"The MILP was not solved. {error}")
            return Solution("stopped")
        if solution.values is not None:
            found = rebuild(polish(program, solution.values, context))
            best = min(found, best, key=lambda schedule: schedule.value)
        return solution

    if (width := span(best)) <= spans.once:
        solution = solve(program, context)
        return judge(best, solution, spans)

    solutions, failures = [], []
    for presolve, share in ((True, 0.5), (False, 1.0)):
        part = context.within(share * context.deadline.remaining)
        try:
            solutions.append(solve(replace(program, presolve=presolve), part))
        except SolverError as error:
            failures.append(error)

    try:
        if failures:
            raise failures[0]
        result = judge(best, min(solutions, key=lambda found: found.bound), spans)
    except SolverError as error:
        context.note(f"The MILP's bound is not used. {error}")
        return _with_bound(best, Solution("stopped"))
    context.note(
        f"The times or weights span a factor of {width:.2g}, so the MILP was solved "
        "twice, and the weaker of its bounds is used."
    )
    return result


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
    time_left = Deadline(max(context.deadline.remaining, POLISH_SECONDS))
    values = replace(context, deadline=time_left).solve(fixed).values
    return point if values is None else values


def judge(
    schedule: Schedule, solution: Solution, spans: Spans = ASSIGNMENT_SPANS
) -> Result:
    """Pairs a schedule with a MILP's bound, or raises why that cannot be trusted."""
    if (width := span(schedule)) > spans.twice:
        raise SolverError(
            f"The times or weights span a factor of {width:.2g}, and the model's bound "
            f"is reliable only up to {spans.twice:g}."
        )
    if solution.bound > schedule.value * (1 + 10 * SOLVER_TOLERANCE):
        raise SolverError(
            f"The solver's bound {solution.bound:.7g} exceeds a schedule's value "
            f"{schedule.value:.7g}, so it cannot be trusted. Try another solver "
            "(--solver)."
        )
    return _with_bound(schedule, solution)


def _with_bound(schedule: Schedule, solution: Solution) -> Result:
    instance, value = schedule.instance, schedule.value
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
    return schedule.makespan > WAITING * float((schedule.end - schedule.start).sum())
