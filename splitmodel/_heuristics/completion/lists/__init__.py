"""Annealing over priority lists, which serves every kind of instance.

A list has a row for each job: the job, then the lanes that it may use, then -1.
"""
