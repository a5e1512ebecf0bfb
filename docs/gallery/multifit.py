"""MULTIFIT on two machines has the worst case 8/7.

Source: Coffman, Garey and Johnson 1978.

It seeks a capacity at which first fit decreasing packs all jobs. On the sizes 3, 3, 2,
2, 2, 2 that fails below 8, because the two longest share a machine. The optimum is 7.
"""

import numpy as np

import splitmodel as sm


def multifit(instance, rounds=20):
    sizes = instance.processing[0]
    jobs = np.argsort(-sizes)
    low, high = 0, 2 * sizes.sum()
    for _ in range(rounds):
        capacity, loads = (low + high) / 2, np.zeros(instance.num_machines)
        machines = []
        for size in sizes[jobs]:
            machines.append(np.argmax(loads + size <= capacity))  # The first that fits.
            loads[machines[-1]] += size
        if loads.max() <= capacity:
            high, packed = capacity, machines
        else:
            low = capacity
    return sm.Schedule.from_sequence(instance, packed, jobs)


instance = sm.Instance([3, 3, 2, 2, 2, 2], machines=2, mode="nonpreemptive")
computed = [sm.gap(instance, method=multifit).gap]
expected = [8 / 7]
print(computed, expected)
