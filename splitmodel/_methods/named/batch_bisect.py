"""Identical machines, families, makespan within 3/2 + ε (Deppert and Jansen 2019)."""

from splitmodel._algorithms.batching.methods import BatchBisect

method = BatchBisect
