from itertools import combinations

import numpy as np
import pyomo.environ as pyo

import splitmodel as sm


@sm.formulation("setup-patterns")
def setup_patterns(instance, guess):
    """A job's setups are a mix of sets of machines that can do it in time."""
    p, s = instance.processing, instance.setup
    model = sm.assignment_model(instance, allowed=s <= guess)
    model.y = pyo.Var(model.pairs, bounds=(0, 1))
    model.set_up = pyo.Constraint(model.pairs, rule=lambda m, *ij: m.x[ij] <= m.y[ij])

    @model.Constraint(model.machines)
    def load(m, i):
        work = (p[i, j] * m.x[i, j] + s[i, j] * m.y[i, j] for j in m.jobs_on[i])
        return sum(work) <= m.makespan

    def point(j, pattern):
        """Returns y for a set of machines, if they can do job j within the guess."""
        y = np.isin(model.machines_for[j], pattern)
        shares = [(guess - s[i, j]) / p[i, j] if p[i, j] else 1 for i in pattern]
        return y if y.sum() == len(pattern) and sum(shares) >= 1 else None

    def price(j, cost):
        """Returns the cheapest pattern and its cost. It tries all, so keep m small."""
        machines = model.machines_for[j]
        sets = (c for k in range(len(machines)) for c in combinations(machines, k + 1))
        costs = {c: cost @ y for c in sets if (y := point(j, c)) is not None}
        return min(costs.items(), key=lambda item: item[1], default=None)

    blocks = {j: [model.y[i, j] for i in model.machines_for[j]] for j in model.jobs}
    model.patterns = sm.Columns(blocks, point, price)
    return model
