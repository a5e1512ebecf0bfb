"""With splitting and release dates, weighted completion time has the factor 19.7864.

Source: Correa, Verdugo and Verschae 2016, Theorem 13.

The factor is derived from the claims of the interval LP, the truncation and the
pseudotree rounding, and then minimised over the grid's ratio α and the cut-off γ. The
paper does that numerically. Here the best α comes out as the root of a cubic.
"""

import splitmodel as sm

found = sm.guarantee("split-interval")
print(found.factor, "provided", found.conditions)
best = found.best()

alpha = float(best.parameters["alpha"])
assert abs(3 * alpha**3 - 14 * alpha**2 + 18 * alpha - 6) < 1e-9

computed = [round(float(best.factor), 4)]
expected = [19.7864]
print(computed, expected)
