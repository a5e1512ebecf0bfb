"""Xpress, through its Python package."""

import warnings

import numpy as np
import xpress

from splitmodel._solvers.call import Answer, Call
from splitmodel._solvers.watching import watch

with warnings.catch_warnings():  # The first problem announces a community licence.
    warnings.simplefilter("ignore", xpress.LicenseWarning)
    xpress.problem()


def run(call: Call) -> Answer:
    program, model = call.program, xpress.problem()
    call.set_options(lambda name, value: model.setControl(name.lower(), value))
    model.loadLP(
        rowtype=call.senses.tolist(),
        rhs=call.sides,
        objcoef=program.cost.copy(),
        start=program.matrix.indptr,
        rowind=program.matrix.indices,
        rowcoef=program.matrix.data,
        lb=program.lower.clip(min=-xpress.infinity),
        ub=program.upper.clip(max=xpress.infinity),
    )
    if program.is_mip:
        integers = np.flatnonzero(program.integer)
        model.chgColType(integers, ["I"] * len(integers))
    if call.start is not None:
        model.addMipSol(call.start)
    watch(model.optimize, lambda: model.interrupt(xpress.StopType.USER), call.deadline)

    found = model.attributes
    outcome = found.solstatus.name
    status = "STOPPED" if found.solvestatus.name == "STOPPED" else outcome
    values = model.getSolution() if outcome in ("OPTIMAL", "FEASIBLE") else None
    if program.is_mip:
        return Answer(status, values, found.bestbound)
    has_duals = status == "OPTIMAL" and found.rows
    return Answer(status, values, duals=model.getDuals() if has_duals else None)
