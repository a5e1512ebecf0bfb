"""Cutting jobs without regard to the machines loses a factor that tends to 2.

Source: Correa, Verdugo and Verschae 2016, Lemma 4.

One job has p = k and s = 1, and there are k² machines. Spread over all of them, it ends
at 1 + 1/k. The method split-orders cuts it into parts as long as the setup, which end
at 2. Shorter parts would lose as much on one machine, if each paid a setup.
"""

import splitmodel as sm

sizes = 2, 3, 5
instances = [sm.generate("splitting-gap", k=k) for k in sizes]

computed = [sm.gap(instance, method="split-orders").gap for instance in instances]
expected = [2 / (1 + 1 / k) for k in sizes]
print(computed, expected)
