"""The gap of [LST_strong] tends to 1 + φ, where φ is the golden ratio.

Source: Correa et al. 2014, Theorem 4.

Each of k parent machines has two jobs with p = 0 and s = φ/2. Each such job also has a
machine of its own, with p = 1 + φ and s = 0. One more job has p = 0 and s = 1 on every
parent. The optimum is 1 + φ, and the LP's value is 1 + (φ − 1)/k.
"""

import splitmodel as sm

PHI = (1 + 5**0.5) / 2

sizes = 1, 2, 8
found = [sm.gap(sm.generate("lst-strong-gap", k=k), "lst-strong") for k in sizes]

computed = [(one.lower_bound, one.optimum) for one in found]
expected = [(1 + (PHI - 1) / k, 1 + PHI) for k in sizes]
print(computed, expected)
