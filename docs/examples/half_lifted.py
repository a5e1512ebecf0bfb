import numpy as np

import splitmodel as sm


@sm.formulation("half-lifted")
def half_lifted(instance, guess):
    """Charges setups half as hard as LST_strong does."""
    p, s = instance.processing, instance.setup
    cost = p + s * np.maximum(1, p / (2 * guess))
    model = sm.assignment_model(instance, allowed=s <= guess)

    @model.Constraint(model.machines)
    def load(m, i):
        return sum(cost[i, j] * m.x[i, j] for j in m.jobs_on[i]) <= m.makespan

    return model
