"""For weighted completion time, the configuration LP has a gap of at least 13/12.

Source: Kalaitzis, Svensson and Tarnawski 2017.

The jobs are the edges of the complete graph on four machines. Two disjoint edges have
size 3, the others size 1, and each weight is the size. The LP has the value 24, and the
optimum is 26. The time-indexed LP, which is never stronger, has the same gap here.
"""

import splitmodel as sm

times = [
    [3, None, 1, None, 1, None],
    [3, None, None, 1, None, 1],
    [None, 3, 1, None, None, 1],
    [None, 3, None, 1, 1, None],
]
whole = {"mode": "nonpreemptive", "objective": "weighted-completion"}
instance = sm.Instance(times, weight=[3, 3, 1, 1, 1, 1], **whole)

computed = [sm.gap(instance, name).gap for name in ("completion-clp", "time-indexed")]
expected = [13 / 12, 13 / 12]
print(computed, expected)
