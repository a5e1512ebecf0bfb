"""Identical machines, families, makespan within 3/2 (Deppert and Jansen 2019)."""

from splitmodel._combinatorial.batching.methods import BatchJump

method = BatchJump
