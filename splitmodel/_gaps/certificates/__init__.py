"""Exact proofs that a relaxation's gap on an instance is at least some number.

To trust one, read the checker: ``certificate``, ``proof``, ``points``, ``evaluation``
and ``rational``. The other modules only find certificates, and may use solvers.
"""
