"""Families on which the papers' factors are tight, as k grows."""

import math
from fractions import Fraction

import numpy as np

from splitmodel._experiments.generators.drawn import check_fits
from splitmodel._language import MAX_PAIRS
from splitmodel._problem import Floats, Instance
from splitmodel._support import InputError, whole

PHI = (1 + math.sqrt(5)) / 2
MAX_LEVELS = 400  # A deeper tree is refused for its size in any case.


def lst_gap(k: int) -> Instance:
    """LST is (2k+1)²/(k(4k+1)) and the optimum 3 (Correa et al. 2014, Theorem 2)."""
    k = whole("k", k, 1)
    return _parents(k, on_parent=1, children=k, on_child=(2 * k, 1))


def lst_strong_gap(k: int) -> Instance:
    """LST_strong is 1 + (φ−1)/k and the optimum 1+φ (Correa et al. 2014, Theorem 4)."""
    k = whole("k", k, 1)
    return _parents(k, on_parent=PHI / 2, children=1, on_child=(1 + PHI, 0))


def _parents(
    k: int, on_parent: float, children: int, on_child: tuple[float, float]
) -> Instance:
    """Builds k parent machines with two jobs each, and one job that all of them share.

    On a parent a job has only a setup. The paired jobs also have children of their own.
    """
    shape = k + 2 * k * children, 2 * k + 1
    check_fits(*shape, "Lower k.")
    p, s = np.full(shape, np.inf), np.zeros(shape)
    for j in range(2 * k):
        own = slice(k + j * children, k + (j + 1) * children)
        p[j // 2, j], s[j // 2, j] = 0, on_parent
        p[own, j], s[own, j] = on_child
    p[:k, -1], s[:k, -1] = 0, 1
    return Instance(p, setup=s)


def preemption_gap(k: int, beta: float = 3) -> Instance:
    """[LL] is at most 1 + 1/k, and the nonpreemptive optimum is beta, below 4.

    This is I(β, 1/k) of Correa, Skutella and Verschae 2009, Section 2, with C = 1. It
    is a tree whose levels are machines and jobs by turns. Below β, each job must go to
    the machine above it, which overloads the top.
    """
    k = whole("k", k, 2)
    if not (isinstance(beta, int | float | Fraction) and 2 <= beta < 4):
        raise InputError(f"beta is {beta!r:.40}. Give a number from 2 to below 4.")

    times = _edge_times(k, Fraction(str(beta)))
    machines, jobs = 1, 0
    for level in range(len(times)):
        machines, jobs = _grown(machines, jobs, level, k)
    check_fits(machines, jobs, "Lower beta or k.")

    table = np.empty((1, 0))
    for level, time in enumerate(times):
        if level % 2:
            table = _with_top(table.T, k, float(time)).T
        else:
            table = _with_top(table, k if level else 1, float(time))
    return Instance(table, mode="nonpreemptive")


def _edge_times(k: int, beta: Fraction) -> list[Fraction]:
    """Returns the time on the edges of each level, from the leaves to the top."""
    times = [beta]
    left = 1 - 1 / beta  # The paper's f_n: what a job leaves to the machine above it.
    while left > 0 and len(times) < MAX_LEVELS:
        times.append(1 / (k * left))
        if (room := beta - 1 / left) <= 0:  # The paper's next job would be negative.
            break
        times.append(room)
        left = 1 - 1 / room
    return times


def _grown(machines: int, jobs: int, level: int, k: int) -> tuple[int, int]:
    if level % 2:
        return k * machines + 1, k * jobs
    return (k * machines, k * jobs + 1) if level else (1, 1)


def _with_top(table: Floats, copies: int, time: float) -> Floats:
    """Returns disjoint copies, and a last column that meets the last row of each."""
    rows, columns = table.shape
    grown = np.full((copies * rows, copies * columns + 1), np.inf)
    for c in range(copies):
        grown[c * rows : (c + 1) * rows, c * columns : (c + 1) * columns] = table
    grown[rows - 1 :: rows, -1] = time
    return grown


def splitting_gap(k: int, machines: int | None = None) -> Instance:
    """One job with p = k and s = 1, on k² machines unless their number is given.

    Cutting it without regard to the machines loses a factor near 2, on k² machines or
    on one (Correa, Verdugo and Verschae 2016, Lemma 4).
    """
    k = whole("k", k, 1, math.isqrt(MAX_PAIRS))
    count = k * k if machines is None else whole("machines", machines, 1, MAX_PAIRS)
    return Instance([k], setup=1, machines=count, objective="weighted-completion")
