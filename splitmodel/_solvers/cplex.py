"""CPLEX, through its Python package."""

import re
from functools import partial, reduce
from itertools import pairwise

import cplex
import numpy as np

from splitmodel._solvers.call import Answer, Call
from splitmodel._solvers.watching import watch


def run(call: Call) -> Answer:
    with cplex.Cplex() as model:
        model.set_log_stream(None)
        model.set_results_stream(None)
        model.set_warning_stream(None)
        model.set_error_stream(None)
        call.set_options(partial(_set_option, model))
        _load(model, call)
        watch(model.solve, model.use_aborter(cplex.Aborter()).abort, call.deadline)

        found = model.solution
        status = found.get_status()
        solved = found.get_solution_type() != found.type.none
        values = found.get_values() if solved else None
        if call.program.is_mip:
            return Answer(status, values, found.MIP.get_best_objective())
        return Answer(status, values, duals=found.get_dual_values() if solved else None)


def _set_option(model: cplex.Cplex, name: str, value: object) -> None:
    """Takes ``mip.limits.nodes``, or Pyomo's spelling ``mip_limits_nodes``."""
    reduce(getattr, re.split("[._ ]", name), model.parameters).set(value)


def _load(model: cplex.Cplex, call: Call) -> None:
    program = call.program
    rows, entries = program.matrix.indices.tolist(), program.matrix.data.tolist()
    spans = pairwise(program.matrix.indptr.tolist())
    model.linear_constraints.add(senses="".join(call.senses), rhs=call.sides.tolist())
    model.variables.add(
        obj=program.cost.tolist(),
        lb=program.lower.clip(min=-cplex.infinity).tolist(),
        ub=program.upper.clip(max=cplex.infinity).tolist(),
        types="".join(np.where(program.integer, "I", "C")) if program.is_mip else "",
        columns=[[rows[a:b], entries[a:b]] for a, b in spans],
    )
    if call.start is not None:
        start = [list(range(len(call.start))), call.start.tolist()]
        model.MIP_starts.add(start, model.MIP_starts.effort_level.auto)
