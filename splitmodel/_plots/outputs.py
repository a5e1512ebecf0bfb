"""Finding a run's intermediate solutions."""

from typing import Any

from splitmodel._engine.relaxation import Relaxation
from splitmodel._problem import Fractional, Result
from splitmodel._support import InputError


def fractional_of(source: Any) -> Fractional:
    """Returns the solution itself, a relaxation's, or the last that a run had."""
    for output in reversed(_outputs(source)):
        solution = output.solution if isinstance(output, Relaxation) else output
        if isinstance(solution, Fractional):
            return solution
    raise InputError(
        f"{source!r:.60} holds no fractional solution. Give that of a relaxation, or "
        "the result of a method that rounds one."
    )


def _outputs(source: Any) -> list[Any]:
    if not isinstance(source, Result):
        return [source]
    return [output for phase in source.phases for output in _outputs(phase.output)]


def slot_names(solution: Fractional, slots: Any) -> list[str]:
    """Names machines, or machine–interval pairs by the interval's end."""
    names, grid = solution.instance.machines, solution.grid
    if grid is None:
        return [names[slot] for slot in slots]
    return [f"{names[k % len(names)]} ≤ {grid[k // len(names) + 1]:.3g}" for k in slots]
