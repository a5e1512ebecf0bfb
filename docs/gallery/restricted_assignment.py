"""For restricted assignment, the machine configuration LP has a gap of at least 3/2.

Source: Jansen, Land and Maack 2016.

The jobs are the edges of the complete graph on four machines. Two disjoint edges have
size 2, and the others size 1. In the LP each machine takes its big job half of the
time, and otherwise its two small ones. In a schedule, the machines of the two big jobs
are joined by a small one.
"""

import splitmodel as sm

times = [
    [2, None, 1, None, 1, None],
    [2, None, None, 1, None, 1],
    [None, 2, 1, None, None, 1],
    [None, 2, None, 1, 1, None],
]
instance = sm.Instance(times, mode="nonpreemptive")

computed = [sm.gap(instance, "machine-clp").gap]
expected = [3 / 2]
print(computed, expected)
