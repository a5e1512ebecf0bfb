"""The one layer that talks to solvers."""

from splitmodel._solvers import startup
from splitmodel._solvers.context import Context, Progress
from splitmodel._solvers.deadline import Deadline
from splitmodel._solvers.program import Basis, Program, Solution
from splitmodel._solvers.solver import Solver
