"""Gurobi, through gurobipy."""

import threading

import gurobipy
import numpy as np

from splitmodel._solvers.call import Answer, Call
from splitmodel._solvers.watching import watch

_thread = threading.local()  # An environment holds a licence, and serves one thread.


def run(call: Call) -> Answer:
    if not hasattr(_thread, "env"):
        _thread.env = gurobipy.Env(params={"OutputFlag": 0})

    program = call.program
    with gurobipy.Model(env=_thread.env) as model:
        call.set_options(model.setParam)
        kinds = np.where(program.integer, "I", "C")
        x = model.addMVar(len(kinds), program.lower, program.upper, program.cost, kinds)
        senses = np.select([call.senses == "L", call.senses == "G"], ["<", ">"], "=")
        rows = model.addMConstr(program.matrix.tocsr(), x, senses, call.sides)
        if call.start is not None:
            x.Start = call.start
        try:
            watch(model.optimize, model.terminate, call.deadline)
        except gurobipy.GurobiError as error:  # Off the main thread it has no text.
            codes = gurobipy.GRB.Error
            names = [name for name in dir(codes) if getattr(codes, name) == error.errno]
            raise RuntimeError(" ".join([*names, str(error)]).strip()) from error

        values = x.X if model.SolCount else None
        if program.is_mip:
            return Answer(model.Status, values, getattr(model, "ObjBound", -np.inf))
        optimal = model.Status == gurobipy.GRB.OPTIMAL
        return Answer(model.Status, values, duals=rows.Pi if optimal else None)
