"""Identical machines, families, makespan within 3/2 + ε (Deppert and Jansen 2019)."""

from splitmodel._combinatorial.batching.methods import BatchBisect

method = BatchBisect
