"""On identical machines, the machine configuration LP has a gap of at least 1024/1023.

Source: Kurpisz, Mastrolilli, Mathieu, Mömke, Verdugo and Wiese 2018.

There are three machines, and a job of size 2^u + 2^v for each edge uv of the Petersen
graph. Its six perfect matchings have the load 1023 and cover each edge twice, so the LP
takes half of each. But no three of them partition the edges.
"""

import splitmodel as sm

outer = [(v, (v + 1) % 5) for v in range(5)]
spokes = [(v, v + 5) for v in range(5)]
inner = [(v + 5, (v + 2) % 5 + 5) for v in range(5)]
sizes = [2**u + 2**v for u, v in outer + spokes + inner]

found = sm.gap(sm.Instance(sizes, machines=3, mode="nonpreemptive"), "machine-clp")
assert found.proven

computed = [found.lower_bound, found.optimum]
expected = [1023, 1024]
print(computed, expected)
