"""The split makespan as a MILP on HiGHS and as a CP-SAT model, without splitmodel.

Usage: python peer_models.py highs|cpsat TIMES.npz SECONDS ANSWER.npy

Both get a greedy schedule as a start and as a limit on the makespan, the tightest
bound on each fraction that follows from it, two threads, and all the seconds for the
search alone. The answer is the table of fractions.
"""

import sys

import numpy as np

PARTS = 1000  # CP-SAT cuts each job into this many.
TICKS = 100  # The times have two decimals.


def greedy(size):
    x, load = np.zeros(size.shape), np.zeros(len(size))
    for j in np.argsort(-size.min(axis=0)):
        i = (load + 2 * size[:, j]).argmin()
        x[i, j], load[i] = 1, load[i] + size[i, j]
    return x, load.max()


def highs(p, s, seconds):
    import highspy

    start, limit = greedy(p + s)
    most = np.clip((limit - s) / p, 0, 1)
    model = highspy.Highs()
    model.silent()
    options = {"time_limit": seconds, "threads": 2, "mip_rel_gap": 0.0}
    for name, value in options.items():
        model.setOptionValue(name, value)

    x = model.addVariables(*p.shape, ub=1)
    y = model.addBinaries(*p.shape)
    makespan = model.addVariable(obj=1)
    model.addConstrs(x.sum(axis=0) == 1)
    model.addConstrs((x <= most * y).ravel())
    model.addConstrs((p * x + s * y).sum(axis=1) <= makespan)

    point = np.concatenate([start.ravel(), start.ravel(), [limit]])
    model.setSolution(len(point), np.arange(len(point), dtype=np.int32), point)
    model.run()
    values = np.array(model.getSolution().col_value)[:-1].reshape(2, *p.shape)
    found = values[0].clip(0) * (values[1] > 0.5)
    return found if found.any(axis=0).all() else start


def cpsat(p, s, seconds):
    from ortools.sat.python import cp_model

    p, s = (np.rint(table * TICKS).astype(np.int64) for table in (p, s))
    start, limit = greedy(p + s)
    most = np.clip((limit - s) * PARTS // p, 0, PARTS).astype(np.int64)
    model, total = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum

    x, y = np.empty((2, *p.shape), object)
    for pair in np.ndindex(p.shape):
        x[pair] = model.new_int_var(0, int(most[pair]), "")
        y[pair] = model.new_bool_var("")
        model.add(x[pair] <= int(most[pair]) * y[pair])
        model.add_hint(x[pair], int(start[pair]) * PARTS)
        model.add_hint(y[pair], int(start[pair]))
    makespan = model.new_int_var(0, int(limit) * PARTS, "")
    model.add_hint(makespan, int(limit) * PARTS)
    for parts in x.T:
        model.add(sum(parts) == PARTS)
    for i in range(len(p)):
        model.add(total([*x[i], *y[i]], [*p[i], *s[i] * PARTS]) <= makespan)
    model.minimize(makespan)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 2
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return start
    return np.vectorize(solver.value)(x) / PARTS


if __name__ == "__main__":
    name, times, seconds, answer = sys.argv[1:]
    with np.load(times) as tables:
        solve = {"highs": highs, "cpsat": cpsat}[name]
        np.save(answer, solve(tables["p"], tables["s"], float(seconds)))
