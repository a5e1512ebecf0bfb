"""On unrelated machines, preemption gains a factor that tends to 4.

Source: Correa, Skutella and Verschae 2009, Lemma 2 and Theorem 2.

For each β < 4 and ε = 1/k, the paper builds a tree of machines and jobs. With
preemption its makespan is at most 1 + ε. With whole jobs it is β, since below that each
job must go to the machine above it. The tree grows too fast for a β near 4.
"""

import splitmodel as sm

computed, expected = [], []
for beta, k in (2, 8), (2.5, 4), (3, 3):
    found = sm.gap(sm.generate("preemption-gap", k=k, beta=beta), "lawler-labetoulle")
    assert found.proven
    assert found.gap >= beta / (1 + 1 / k) - 1e-6
    computed.append(found.optimum)
    expected.append(beta)
print(computed, expected)
