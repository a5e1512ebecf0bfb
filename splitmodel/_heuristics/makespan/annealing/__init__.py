"""Simulated annealing over forests of jobs and machines.

Some optimal split schedule is a forest: a cycle of shared jobs can be opened without
raising any load. Root each tree at a machine. Then each job has a *home*, its parent,
and each machine *helps* with at most one job, its parent. Given a target makespan, the
fractions follow from the leaves up: a helper fills its time up to the target, and the
home does the rest. So the search changes only parents, and each forest comes with its
best fractions. Without helpers it is a search over assignments of whole jobs.

It minimises the priced time of all machines, plus a penalty for running past the
target. Penalties grow where they are not paid off, and the target falls when it is met.
"""
