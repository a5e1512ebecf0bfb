"""A solver by name."""

import re
from collections.abc import Mapping

from splitmodel._problem import Floats
from splitmodel._solvers.catalogue import TESTED
from splitmodel._solvers.deadline import Deadline
from splitmodel._solvers.guards import Backend, solve_guarded
from splitmodel._solvers.highs import Highs
from splitmodel._solvers.interface import Interface
from splitmodel._solvers.program import Basis, Program, Solution
from splitmodel._support import InputError

# Pyomo's names for its interfaces to a solver.
_ALIAS = re.compile(rf"(?:appsi_)?({'|'.join(TESTED)})(?:_direct|_persistent)?(?:_v2)?")


class Solver:
    """A solver with its options. It is checked here, before any work.

    Parameters
    ----------
    name
        ``highs``, ``glpk``, ``cbc``, ``scip``, ``gurobi``, ``cplex`` or ``xpress``.
        Another name goes to Pyomo, untested.
    options
        They go to the solver under its own names.

    Raises
    ------
    InputError
        If the solver is unknown or not installed, or refuses an option.
    SolverError
        If it has no valid licence.

    Examples
    --------
    >>> sm.Solver("highs", {"solver": "ipm"})
    Solver('highs', {'solver': 'ipm'})
    """

    def __init__(
        self, name: str = "highs", options: Mapping[str, object] | None = None
    ) -> None:
        if not isinstance(name, str):
            raise InputError(f"The solver is {name!r:.40}. Give its name, or a Solver.")

        self.name = name.strip().lower()
        self.options = dict(options or {})
        plain = alias[1] if (alias := _ALIAS.fullmatch(self.name)) else self.name
        self._backend: Backend = (
            Highs(self.options) if plain == "highs" else Interface(plain, self.options)
        )

    def _solve(
        self,
        program: Program,
        deadline: Deadline,
        start: Floats | None = None,
        basis: Basis | None = None,
    ) -> Solution:
        return solve_guarded(self._backend, self.name, program, deadline, start, basis)

    def __repr__(self) -> str:
        options = f", {self.options!r}" if self.options else ""
        return f"Solver({self.name!r}{options})"
