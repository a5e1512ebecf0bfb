"""Makespan with family setups on identical machines (Deppert and Jansen 2019).

The paper's classes are families here. In formulas, T is the guess of the makespan, s a
family's setup, P its work and t the work of one job. All times are exact integers.
"""
