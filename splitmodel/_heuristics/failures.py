"""A step that fails is left out, and the result's notes say so."""

from collections.abc import Iterator
from contextlib import contextmanager

from splitmodel._problem import Schedule, verify
from splitmodel._solvers import Context
from splitmodel._support import SolverError, VerificationError


@contextmanager
def noting_failure(step: str, context: Context) -> Iterator[None]:
    """Ends the block with a note if its solver fails, or a check of its answer."""
    try:
        yield
    except (SolverError, VerificationError) as error:
        context.note(f"The step {step!r} failed, and the run went on. {error}")


def accepted(step: str, schedule: Schedule, context: Context) -> bool:
    """Tells whether a schedule is feasible, and notes each step's first that is not."""
    violations = verify(schedule.instance, schedule)
    opening = f"The step {step!r} gave an infeasible schedule, which was not used."
    if violations and not any(note.startswith(opening) for note in context.notes):
        context.note(f"{opening} {violations[0]}")
    return not violations
