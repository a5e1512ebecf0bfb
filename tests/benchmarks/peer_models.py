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


def greedy(p, s):
    """Returns the best of some list schedules, in which long jobs are cut evenly."""
    least = (p + s).min(axis=0)
    mean_load = least.sum() / len(p)
    tried = (np.ceil(least / (share * mean_load)) for share in (len(p), 1, 0.5, 0.25))
    schedules = (listed(p, s, cuts.clip(1, len(p)).astype(int)) for cuts in tried)
    return min(schedules, key=lambda schedule: schedule[1])


def listed(p, s, cuts):
    x, load = np.zeros(p.shape), np.zeros(len(p))
    for j in np.argsort(-(p + s).min(axis=0) / cuts):
        for share in np.diff(np.linspace(0, PARTS, cuts[j] + 1).round()) / PARTS:
            size = share * p[:, j] + s[:, j] * (x[:, j] == 0)
            i = (load + 2 * size).argmin()
            x[i, j], load[i] = x[i, j] + share, load[i] + size[i]
    return x, load.max()


def highs(p, s, seconds):
    import highspy

    start, limit = greedy(p, s)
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

    point = np.concatenate([start.ravel(), start.ravel() > 0, [limit]])
    model.setSolution(len(point), np.arange(len(point), dtype=np.int32), point)
    model.run()
    values = np.array(model.getSolution().col_value)[:-1].reshape(2, *p.shape)
    found = values[0].clip(0) * (values[1] > 0.5)
    return found if found.any(axis=0).all() else start


def cpsat(p, s, seconds):
    from ortools.sat.python import cp_model

    p, s = (np.rint(table * TICKS).astype(np.int64) for table in (p, s))
    start, limit = greedy(p, s)
    most = np.clip((round(limit * PARTS) - s * PARTS) // p, 0, PARTS).astype(np.int64)
    model, total = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum

    x, y = np.empty((2, *p.shape), object)
    for pair in np.ndindex(p.shape):
        x[pair] = model.new_int_var(0, int(most[pair]), "")
        y[pair] = model.new_bool_var("")
        model.add(x[pair] <= int(most[pair]) * y[pair])
        model.add_hint(x[pair], round(start[pair] * PARTS))
        model.add_hint(y[pair], int(start[pair] > 0))
    makespan = model.new_int_var(0, round(limit * PARTS), "")
    model.add_hint(makespan, round(limit * PARTS))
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
