"""List scheduling on m identical machines has the worst case 2 − 1/m.

Source: Graham 1966.

First come m(m − 1) unit jobs, which load all machines equally, and then a job of size
m. It ends at 2m − 1. The optimum gives it a machine of its own, and is m.
"""

import numpy as np

import splitmodel as sm


def in_turn(instance):
    loads, machines = np.zeros(instance.num_machines), []
    for size in instance.processing[0]:
        machines.append(loads.argmin())
        loads[machines[-1]] += size
    return sm.Schedule.from_sequence(instance, machines, range(instance.num_jobs))


def instance(m):
    return sm.Instance([1] * (m * (m - 1)) + [m], machines=m, mode="nonpreemptive")


sizes = 2, 3, 4
computed = [sm.gap(instance(m), method=in_turn).gap for m in sizes]
expected = [2 - 1 / m for m in sizes]
print(computed, expected)
