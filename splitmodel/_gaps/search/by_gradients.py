"""The search for makespan relaxations on unrelated machines, as rounds to run."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from splitmodel._gaps.gap import gap
from splitmodel._gaps.search.candidate import Candidate, Scored
from splitmodel._gaps.search.evaluator import Evaluator, OutOfTime
from splitmodel._gaps.search.patterns import GapSearch
from splitmodel._gaps.search.running import Round
from splitmodel._gaps.search.simplifying import in_integers, in_order, smaller
from splitmodel._gaps.small_instances import trial_instances
from splitmodel._language import Formulation, is_built_in
from splitmodel._methods.refutation import try_to_refute
from splitmodel._problem import Instance
from splitmodel._solvers import Context, Deadline

TRIAL_SHARE = 0.1  # Of the time, for trying to refute a user's model.
GRACE = 20.0  # Seconds that rounding to integers may take, however little is left.


class GradientSearch:
    """A ``GapSearch`` whose rounds each see the archive as it was when they began."""

    def __init__(
        self,
        formulation: Formulation,
        name: str,
        mode: str,
        size: tuple[int, int],
        seed: int,
        starts: Sequence[Instance],
    ) -> None:
        self.rounds, self.key = 0, f"{name}, {mode}, {size[0]} × {size[1]}, seed {seed}"
        self._evaluator, self._starts = Evaluator(formulation, mode, size[0]), starts
        self._run = GapSearch(self._evaluator, size, seed)

    @property
    def best(self) -> float:
        return self._run.ranked()[0].gap

    def round(self, number: int) -> Round:
        return partial(_run_round, replace(self._run, rounds=number))

    def record(self, outcome: Scored | None, finished: bool) -> None:
        if outcome is not None:
            self._run.keep(outcome)
        self.rounds += finished or outcome is not None

    def saved(self) -> list[Any]:
        tables = (best.candidate.times for best in self._run.ranked())
        return [np.ma.masked_invalid(times).tolist() for times in tables]  # With nulls.

    def restored(self, saved: Any) -> Candidate:
        p, s = np.array(saved, dtype=float)
        instance = Candidate(np.nan_to_num([p, s], nan=np.inf)).instance("split")
        if np.greater(p.shape, self._run.size).any():
            raise ValueError("The candidate is too large.")
        return Candidate(np.array([instance.processing, instance.setup]))

    def begin(self, candidates: list[Candidate], deadline: Deadline) -> None:
        if not is_built_in(formulation := self._evaluator.formulation):
            _try_out(formulation, self._evaluator.mode, deadline)
        for candidate in candidates:  # Measured anew: the formulation may have changed.
            self._run.offer(candidate)
        if not self._run.archive:
            self._run.start()

        for start in self._starts:
            times = np.array([start.processing, start.setup])
            if not self._evaluator.setups and start.mode == "nonpreemptive":
                times = np.array(
                    [times.sum(axis=0), np.where(start.allowed, 0, np.inf)]
                )
            value = formulation.relax(start, Context()).lower_bound
            if value > 0 and (scaled := Candidate(times / value).tidied()) is not None:
                self._run.offer(scaled)

    def answer(self, deadline: Deadline) -> tuple[Instance, dict[str, Any]]:
        evaluator, best = self._evaluator, self._run.ranked()[0]
        evaluator.deadline = deadline
        with suppress(OutOfTime):
            for simpler in smaller(evaluator, best):
                best = simpler

        candidate, evaluator.deadline = best.candidate, Deadline(GRACE)
        with suppress(OutOfTime):
            candidate = in_integers(evaluator, best)
        return in_order(candidate).instance(evaluator.mode), {}


def _run_round(run: GapSearch, deadline: Deadline) -> Scored | None:
    run.evaluator.deadline = deadline
    try:
        return run.propose()
    except OutOfTime:
        return None


def _try_out(formulation: Formulation, mode: str, deadline: Deadline) -> None:
    """Tries to refute a user's model before it is searched.

    The search seeks large gaps, so it would steer clear of bounds that are too high.
    """
    gap(Instance([[1, 2], [2, 4]], mode=mode), formulation)
    patience = deadline.within(TRIAL_SHARE * deadline.remaining)
    for instance in trial_instances(mode, formulation.scope.setups):
        bound = formulation.relax(instance, Context()).lower_bound
        try_to_refute(repr(formulation), bound, instance, Context(deadline=deadline))
        if patience.expired:
            break
