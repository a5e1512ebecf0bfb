"""On three machines, a best schedule may split jobs over different pairs of machines.

Source: Schalekamp et al. 2014, Section 4 and Figure 3.

One small, four medium and four large jobs have a setup of 0.7. The only optimum splits
the third and the fourth job over two different pairs of machines, and each later job
over all three.
"""

import numpy as np

import splitmodel as sm

times = [3, 10, 10, 10, 10, 50, 50, 50, 50]
instance = sm.Instance(times, setup=0.7, machines=3, objective="weighted-completion")
best = sm.solve(instance, "fixed-machines", epsilon=0.1)
assert best.status == "optimal"

pieces = best.schedule.expanded()
used = [set(pieces.machine[pieces.job == j]) for j in np.argsort(pieces.completion)]
assert used[2] != used[3]

computed = [len(machines) for machines in used[2:]]
expected = [2, 2, 3, 3, 3, 3, 3]
print(computed, expected)
