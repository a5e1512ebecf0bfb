"""Splitting lowers the total completion time of six jobs from 49 to 40.

Source: Schalekamp et al. 2014, Figure 1.

The jobs have the times 1, 2, 3, 5, 11 and 12 and a setup of 1, on three machines. Whole
jobs in turn cost 49. Splitting the last over machines 1 and 3, so that both pieces end
together, gives 45. The optimum is 40.
"""

import splitmodel as sm

instance = sm.Instance(
    [1, 2, 3, 5, 11, 12], setup=1, machines=3, objective="weighted-completion"
)
in_turn = sm.Schedule.from_sequence(instance, [0, 1, 2, 0, 1, 2], range(6))
last_split = sm.Schedule.from_sequence(
    instance,
    machine=[0, 1, 2, 0, 1, 0, 2],
    job=[0, 1, 2, 3, 4, 5, 5],
    fraction=[1, 1, 1, 1, 1, 1 / 3, 2 / 3],
)
best = sm.solve(instance, "fixed-machines", epsilon=0.1)
assert best.status == "optimal"

computed = [in_turn.value, last_split.value, best.value]
expected = [49, 45, 40]
print(computed, expected)
