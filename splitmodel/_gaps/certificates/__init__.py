"""Exact proofs that a gap on an instance is at least some number.

To trust one, read the checker: ``certificate`` and what it imports. The modules that
only ``certify`` imports find certificates, and may use solvers.
"""
