"""With family setups and splitting, the makespan can be found within 3/2.

Source: Deppert and Jansen 2019, Theorem 3. The paper gives no tight instance.

One job has p = m and a setup of 1, on m machines. Spread over all of them it ends at 2.
The algorithm accepts that guess, and fills its machines up to 3/2 of it. So its factor
is attained.
"""

import splitmodel as sm


def instance(m):
    return sm.Instance([m], machines=m, families=[1], family=[0])


sizes = 5, 8, 20
computed = [sm.gap(instance(m), method="batch-jump").gap for m in sizes]
expected = [3 / 2 for m in sizes]
print(computed, expected)
