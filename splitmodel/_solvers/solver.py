"""A solver by name."""

from collections.abc import Mapping
from typing import Any

from splitmodel._problem.arrays import Floats
from splitmodel._problem.errors import InputError
from splitmodel._solvers.deadline import Deadline
from splitmodel._solvers.guards import Backend, solve_guarded
from splitmodel._solvers.highs import Highs
from splitmodel._solvers.program import Program, Solution


class Solver:
    """``highs``, ``glpk``, ``cbc``, ``scip`` or any name that Pyomo knows.

    ``options`` go to the solver under its own names. An unknown or missing solver is
    refused here, before any work.
    """

    def __init__(
        self, name: str = "highs", options: Mapping[str, Any] | None = None
    ) -> None:
        if not isinstance(name, str):
            raise InputError(f"The solver is {name!r:.40}. Give its name, or a Solver.")

        self.name = name.strip().lower()
        self.options = dict(options or {})
        self._backend: Backend
        if self.name == "highs":
            self._backend = Highs(self.options)
        else:
            from splitmodel._solvers.bridge import Bridge  # Loads all of Pyomo.

            self._backend = Bridge(self.name, self.options)

    def _solve(
        self,
        program: Program,
        deadline: Deadline,
        start: Floats | None = None,
        basis: Any = None,
    ) -> Solution:
        return solve_guarded(self._backend, self.name, program, deadline, start, basis)

    def __repr__(self) -> str:
        options = f", {self.options!r}" if self.options else ""
        return f"Solver({self.name!r}{options})"
