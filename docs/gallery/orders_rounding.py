"""Orders of whole jobs on unrelated machines can be scheduled within 27/2.

Source: Correa, Skutella and Verschae 2009, Theorems 4 and 5.

The method solves an LP on a time grid of ratio α, drops what runs later than γ times
a job's completion time in the LP, and rounds the rest as Shmoys and Tardos do. The
factor is derived from the claims of these steps, and then minimised.
"""

import splitmodel as sm

found = sm.guarantee("hssw")
print(found.factor, "provided", found.conditions)
best = found.best()

computed = [
    float(best.factor),
    *(float(best.parameters[p]) for p in ("alpha", "gamma")),
]
expected = [27 / 2, 3 / 2, 3 / 2]
print(computed, expected)
