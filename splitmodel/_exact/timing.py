"""Start times for the MILP over sequences.

With release dates, a split job may gain from several pieces on one machine. The pieces
that start between two release dates form a wave. Within a wave, each job's pieces can
merge into its last, which keeps all limits on lots. So one piece for each machine, wave
and job covers every schedule. A piece may be empty, and do its family's setup early.
"""

from itertools import groupby, permutations
from typing import Any, NamedTuple

import numpy as np
import pyomo.core as pyo

from splitmodel._exact.rebuilding import Turns
from splitmodel._problem import Instance, batches


class Slot(NamedTuple):
    """A piece that the model may use. A machine runs its waves in order."""

    machine: int
    wave: int
    job: int


Pieces = dict[Slot, float]  # With the date before which each cannot start.


def covering_pieces(model: pyo.ConcreteModel, instance: Instance) -> Pieces:
    """Lists pieces that suffice in split or nonpreemptive mode."""
    r = instance.release
    if instance.mode == "nonpreemptive":
        return {Slot(i, 0, j): r[i, j] for i, j in model.pairs}
    return {
        Slot(i, wave, j): date
        for i, jobs in enumerate(model.jobs_on)
        for wave, date in enumerate(np.unique(r[i, jobs]).tolist())
        for j in jobs
        if r[i, j] <= date <= model.deadline[j]
    }


def add_timing(model: pyo.ConcreteModel, instance: Instance, pieces: Pieces) -> None:
    """Makes ``end[j]`` follow each piece of job j."""
    slots = sorted(u for u in pieces if (u.machine, u.job) in model.pairs)
    model.used = pyo.Var(slots, domain=pyo.Binary)
    model.part = pyo.Var(slots, domain=pyo.UnitInterval)
    model.finish = pyo.Var(slots, bounds=lambda m, i, wave, j: (0, m.deadline[j]))
    model.ahead = pyo.Var(pyo.Any, dense=False, domain=pyo.Binary)
    model.opens = pyo.Var(pyo.Any, dense=False, domain=pyo.Binary)
    model.turns = {}

    clock = _Clock(model, instance, pieces)
    for i, j in model.pairs:
        clock.add_pair(i, j, [u for u in slots if (u.machine, u.job) == (i, j)])
    for _, on_machine in groupby(slots, key=lambda u: u.machine):
        clock.add_machine(list(on_machine))
    if instance.mode == "preemptive":
        for j in model.jobs:
            clock.add_relay([u for u in slots if u.job == j])


class _Clock:
    def __init__(
        self, model: pyo.ConcreteModel, instance: Instance, date: Pieces
    ) -> None:
        self.model, self.instance, self.date = model, instance, date
        self.rows, self.batch = model.rows, batches(instance)

    def begin(self, u: Slot) -> Any:
        """When the piece's work begins."""
        length = self.model.part[u] * self.instance.processing[u.machine, u.job]
        return self.model.finish[u] - length

    def add_pair(self, i: int, j: int, own: list[Slot]) -> None:
        model, rows = self.model, self.rows
        rows.add(sum(model.part[u] for u in own) == model.x[i, j])
        rows.add(sum(model.used[u] for u in own) >= model.y[i, j])
        for u in own:
            rows.add(model.part[u] <= model.used[u])
            rows.add(model.used[u] <= model.y[i, j])
            rows.add(model.finish[u] <= model.end[j])

    def add_machine(self, slots: list[Slot]) -> None:
        """Runs one piece at a time, with a setup between two batches."""
        s = self.instance.setup
        for u, v in permutations(slots, 2):
            if u.wave <= v.wave:
                same = self.batch[u.job] == self.batch[v.job]
                self.model.turns[u, v] = self._follow(
                    u, v, 0 if same else s[v.machine, v.job]
                )
        for v in slots:
            self._add_release(v, slots)

    def add_relay(self, slots: list[Slot]) -> None:
        """Works on one of a job's pieces at a time."""
        for u, v in permutations(slots, 2):
            if u.machine != v.machine and u.wave <= v.wave:
                self._follow(u, v, 0)

    def _follow(self, u: Slot, v: Slot, setup: float) -> Any:
        """Lets v wait for u. Returns what is 0 if both are used, and u comes first."""
        model = self.model
        idle = 3 - self._ahead(u, v) - model.used[u] - model.used[v]
        slack = idle * (model.deadline[u.job] + setup)
        self.rows.add(self.begin(v) >= model.finish[u] + setup - slack)
        return idle

    def _ahead(self, u: Slot, v: Slot) -> Any:
        """Whether u comes before v. Only split jobs with setups of their own, and whole
        ones, can be assumed to run in the order in which they complete."""
        if u.wave != v.wave:
            return int(u.wave < v.wave)
        mode, families = self.instance.mode, self.instance.has_families
        if mode == "nonpreemptive" or (mode == "split" and not families):
            return self.model.before(u.job, v.job)
        return self.model.ahead[*u, *v] if u < v else 1 - self.model.ahead[*v, *u]

    def _add_release(self, v: Slot, slots: list[Slot]) -> None:
        """A piece's setup starts after its date, unless an earlier one opens its batch.

        No other batch may come between the two. An opener with a date that is no
        earlier would not help.
        """
        model, setup = self.model, self.instance.setup[v.machine, v.job]
        kin = [u for u in slots if self.batch[u.job] == self.batch[v.job]]
        ready = max(self.date[v], min(self.date[u] for u in kin) + setup)
        self.rows.add(self.begin(v) >= model.used[v] * ready)
        if not self.instance.has_families or ready == self.date[v] + setup:
            return

        openers = [u for u in kin if self.date[u] < self.date[v] and u.wave <= v.wave]
        for u in openers:
            opens = model.opens[*u, *v]
            self.rows.add(opens <= model.used[u])
            self.rows.add(opens <= self._ahead(u, v))
            for w in slots:
                if w not in kin and u.wave <= w.wave <= v.wave:
                    between = self._ahead(u, w) + self._ahead(w, v) + model.used[w]
                    self.rows.add(opens + between <= 3)
        saved = (self.date[v] + setup - ready) * sum(
            model.opens[*u, *v] for u in openers
        )
        self.rows.add(self.begin(v) >= model.used[v] * (self.date[v] + setup) - saved)


def timed_sequence(model: pyo.ConcreteModel, instance: Instance) -> Turns:
    """Returns the machine, job and fraction of a solved model's pieces, in turn."""
    turn = {Slot(*u): 0.0 for u, used in model.used.items() if used.value}
    for (_, later), idle in model.turns.items():
        if pyo.value(idle) == 0:
            turn[later] += 1
    in_turn = sorted(turn, key=turn.__getitem__)
    if instance.mode == "preemptive":  # Pieces wait for those on other machines too.
        p, finish, part = instance.processing, model.finish, model.part
        in_turn.sort(key=lambda u: 2 * finish[u].value - part[u].value * p[u[0], u[2]])
    return [(u.machine, u.job, model.part[u].value) for u in in_turn]
