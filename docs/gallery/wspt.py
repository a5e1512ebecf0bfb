"""The worst case of Smith's rule on identical machines tends to (1 + √2)/2.

Source: Kawaguchi and Kyan 1986.

Let each weight be the size, so that all jobs tie, and a schedule costs half the sum of
the squared loads and squared sizes. The rule spreads m(m − h) unit jobs, and then adds
h jobs of size p ≥ m. The optimum gives each long job a machine of its own.
"""

import splitmodel as sm


def instance(m, h, p):
    sizes = [1] * (m * (m - h)) + [p] * h
    whole = {"mode": "nonpreemptive", "objective": "weighted-completion"}
    return sm.Instance(sizes, weight=sizes, machines=m, **whole)


def ratio(m, h, p):
    squared_sizes = m * (m - h) + h * p**2
    by_rule = h * (m - h + p) ** 2 + (m - h) ** 3
    at_best = h * p**2 + (m - h) * m**2
    return (by_rule + squared_sizes) / (at_best + squared_sizes)


sizes = (2, 1, 3), (3, 1, 5)
computed = [sm.gap(instance(*size), method="wspt").gap for size in sizes]
expected = [ratio(*size) for size in sizes]
print(computed, expected)

m = 10**8  # The limit has h = (1 − 1/√2) m and p = (1 + 1/√2) m.
assert abs(ratio(m, 29_289_322, 170_710_678) - (1 + 2**0.5) / 2) < 1e-7
