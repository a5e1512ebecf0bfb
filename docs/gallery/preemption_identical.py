"""On m identical machines, preemption gains a factor of up to 2 − 2/(m + 1).

Source: Braun and Schmidt 2003.

Take m + 1 jobs of size m. Kept whole, two of them share a machine and end at 2m. With
preemption all machines end at m + 1, which is the value of Lawler and Labetoulle's LP.
"""

import splitmodel as sm


def instance(m):
    return sm.Instance([m] * (m + 1), machines=m, mode="nonpreemptive")


sizes = 2, 3, 4
computed = [sm.gap(instance(m), "lawler-labetoulle").gap for m in sizes]
expected = [2 - 2 / (m + 1) for m in sizes]
print(computed, expected)
