"""Simulated annealing over each machine's sequence of pieces, in split mode.

A machine has at most one piece of a job. Amounts are in lots, and each move keeps all
limits on them. A move edits a draft of two machines, and only those are timed anew.
"""
