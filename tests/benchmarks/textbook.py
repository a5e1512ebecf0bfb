"""The script that a researcher would write alone: bisection on [LST_strong].

It builds a fresh Pyomo model for each guess, and prints the least feasible one.
"""

import json
import sys

import pyomo.environ as pyo


def feasible(p, s, guess):
    machines, jobs = range(len(p[0])), range(len(p))
    pairs = [(i, j) for j in jobs for i in machines if s[j][i] < guess]
    if len({j for _, j in pairs}) < len(jobs):
        return False

    model = pyo.ConcreteModel()
    model.x = pyo.Var(pairs, domain=pyo.NonNegativeReals)
    model.objective = pyo.Objective(expr=0)

    @model.Constraint(jobs)
    def assigned(m, j):
        return sum(m.x[i, j] for i in machines if s[j][i] < guess) == 1

    @model.Constraint(machines)
    def capacity(m, i):
        cost = {
            j: p[j][i] + s[j][i] * max(1, p[j][i] / (guess - s[j][i]))
            for j in jobs
            if s[j][i] < guess
        }
        load = sum(c * m.x[i, j] for j, c in cost.items())
        return load <= guess if cost else pyo.Constraint.Skip

    results = pyo.SolverFactory("appsi_highs").solve(model, load_solutions=False)
    return pyo.check_optimal_termination(results)


def main(path):
    with open(path) as file:
        jobs = json.load(file)["jobs"]
    p, s = [job["processing"] for job in jobs], [job["setup"] for job in jobs]

    low = 0
    high = sum(min(map(sum, zip(*job, strict=True))) for job in zip(p, s, strict=True))
    while high - low > 1e-6 * high:
        guess = (low + high) / 2
        low, high = (low, guess) if feasible(p, s, guess) else (guess, high)
    print(json.dumps({"lower_bound": high}))


if __name__ == "__main__":
    main(sys.argv[1])
