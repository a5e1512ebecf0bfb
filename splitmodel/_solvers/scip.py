"""SCIP, through PySCIPOpt. It gives no duals."""

import pyscipopt

from splitmodel._solvers.call import Answer, Call
from splitmodel._solvers.files import mps_file
from splitmodel._solvers.watching import watch


def run(call: Call) -> Answer:
    model = pyscipopt.Model()
    model.hideOutput()
    with mps_file(call) as path:
        model.readProblem(str(path))
    call.set_options(model.setParam)
    watch(model.optimizeNogil, lambda: model.setParam("limits/time", 0), call.deadline)

    values = None
    if model.getNSols():
        best = model.getBestSol()
        named = {x.name: model.getSolVal(best, x) for x in model.getVars()}
        values = [named[f"x{j}"] for j in range(len(named))]
    return Answer(model.getStatus(), values, model.getDualbound())
