"""Optima with families on identical machines, as fractions, by enumeration."""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement

import numpy as np


def optimum(instance):
    """Returns the optimum. In preemptive mode, returns the nonpreemptive one."""
    work, setup = instance.processing[0].tolist(), instance.setup[0].tolist()
    scale = math.lcm(*(Fraction(time).denominator for time in work + setup))
    families = {}
    for j, family in enumerate(instance.family.tolist()):
        entry = int(Fraction(setup[j]) * scale), []
        entry = families.setdefault(family if family >= 0 else -1 - j, entry)
        entry[1].append(int(Fraction(work[j]) * scale))
    solve = _split if instance.mode == "split" else _nonpreemptive
    return Fraction(solve(list(families.values()), instance.num_machines), scale)


def _nonpreemptive(families, machines):
    """Tries each way to group the jobs, from the longest on."""
    jobs = [(t, f, s) for f, (s, works) in enumerate(families) for t in works]
    jobs.sort(key=lambda job: -job[0] - job[2])

    def best(k, loads, limit):
        if k == len(jobs):
            return max(load for load, _ in loads)
        work, family, setup = jobs[k]
        for load, held in set(loads):
            longer = load + work + (0 if family in held else setup)
            others = list(loads)
            others.remove((load, held))
            if max([longer, *(other for other, _ in others)]) < limit:
                limit = best(k + 1, [*others, (longer, held | {family})], limit)
        return limit

    return best(0, [(0, frozenset())] * machines, math.inf)


def _split(families, machines):
    """Tries each choice of setups. By Hall's theorem, the work then fits if each set of
    families fits on the machines that are set up for any of them.
    """
    member, choices, touches = _choices(len(families), machines)
    common = math.lcm(*range(1, machines + 1))
    total = sum(setup + sum(works) for setup, works in families)
    kind = np.int64 if total < 2**50 else object
    setup = member @ np.array([setup for setup, _ in families], dtype=kind)
    work = member @ np.array([sum(works) for _, works in families], dtype=kind)

    paid = setup[choices]  # [choice, machine]
    load = work[1:] + (touches * paid[:, None]).sum(axis=2)
    level = (load * (common // touches.sum(axis=2))).max(axis=1)
    return Fraction(int(np.maximum(level, common * paid.max(axis=1)).min()), common)


@cache
def _choices(families, machines):
    sets = np.arange(2**families)
    choices = np.array(list(combinations_with_replacement(sets, machines)))
    choices = choices[np.bitwise_or.reduce(choices, axis=1) == sets[-1]]
    touches = (sets[1:, None] & choices[:, None]) > 0  # [choice, set, machine]
    return sets[:, None] >> np.arange(families) & 1, choices, touches
