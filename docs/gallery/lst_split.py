"""With splitting and setups, the gap of [LST] tends to 3.

Source: Correa et al. 2014, Theorem 2. The paper gives no instance, so this is our own.

Each of k parent machines has two jobs with p = 0 and s = 1. Each such job also has k
machines of its own, with p = 2k and s = 1, on which it would end at 3. One more job has
p = 0 and s = 1 on every parent. The optimum is 3, and the LP's value tends to 1.
"""

import splitmodel as sm

sizes = 1, 2, 4
found = [sm.gap(sm.generate("lst-gap", k=k), "lst") for k in sizes]

computed = [(one.lower_bound, one.optimum) for one in found]
expected = [((2 * k + 1) ** 2 / (k * (4 * k + 1)), 3) for k in sizes]
print(computed, expected)
