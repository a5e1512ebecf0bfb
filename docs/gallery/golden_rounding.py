"""Threshold rounding has the factor 3 after [LST], and 1 + φ after [LST_strong].

Source: Correa et al. 2014, Theorems 1 and 3.

A job goes whole to a machine that has more than β of it, and is otherwise spread over
its children in a pseudotree. The factors below are derived from the claims of the two
steps, and then minimised over β.
"""

import splitmodel as sm

PHI = (1 + 5**0.5) / 2

computed = []
for name in "lst", "lst-strong":
    best = sm.guarantee(f"{name} >> pseudotree").best()
    computed.append((float(best.parameters["beta"]), float(best.factor)))

expected = [(1 / 2, 3), (PHI - 1, 1 + PHI)]
print(computed, expected)
