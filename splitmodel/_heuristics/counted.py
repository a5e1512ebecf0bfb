"""What a limit in steps changes, so that nothing depends on the machine's speed."""

from dataclasses import replace

from splitmodel._bounds import lower_bound
from splitmodel._bounds.prices import Prices
from splitmodel._heuristics import completion
from splitmodel._heuristics.incumbent import Incumbent
from splitmodel._heuristics.makespan import search as makespan
from splitmodel._heuristics.makespan.annealing.annealer import Annealer, can_anneal
from splitmodel._heuristics.makespan.annealing.kernel import KERNEL
from splitmodel._heuristics.makespan.construction import constructions
from splitmodel._heuristics.makespan.packing import is_packing, repack
from splitmodel._heuristics.makespan.steps import as_one_order
from splitmodel._heuristics.plan import sets_up_early
from splitmodel._problem import Floats
from splitmodel._solvers import Basis, Context, Deadline, Program, Solution, Solver
from splitmodel._solvers.deadline import STEP_SECONDS

MAX_INTEGERS = 60  # A MILP with more might run for long, and is not started.
STEPS_A_SOLVE, STEPS_AN_ENTRY, STEPS_AN_INTEGER = 2000, 5, 2000
STEPS_A_MOVE = 0.25  # Of the makespan's annealing.


def counting(context: Context, steps: int | None) -> Context:
    """Returns a context whose time is up after some steps, if any are given."""
    if steps is None:
        return context
    solver = _CountedSolver(context.solver, context.deadline)
    return replace(
        context, solver=solver, deadline=context.deadline.within_steps(steps)
    )


class _CountedSolver(Solver):
    """Solves to the end or not at all, and counts steps by the size of the program."""

    def __init__(self, solver: Solver, real: Deadline) -> None:
        vars(self).update(vars(solver))
        self._real = real

    def _solve(
        self,
        program: Program,
        deadline: Deadline,
        start: Floats | None = None,
        basis: Basis | None = None,
    ) -> Solution:
        integers = int(program.integer.sum())
        if deadline.expired or integers > MAX_INTEGERS:
            return Solution("stopped")
        size = STEPS_AN_ENTRY * program.matrix.nnz + STEPS_AN_INTEGER * integers
        deadline.clock.count(STEPS_A_SOLVE + size)
        return super()._solve(program, self._real, start, basis)


def search_makespan(best: Incumbent) -> None:
    """Runs the makespan's search on one thread, in rounds of set length."""
    instance, deadline = best.instance, best.context.deadline
    with best.phase("bounds"):
        prices = Prices.of(instance, best.value, best.share(0.15).deadline)
        share = best.share(0.15).deadline
        bound = lower_bound(instance, share, best.value, prices, best.schedule)
        best.offer("bounds", bound=bound)
    with best.phase("construction"):
        for schedule in () if best.finished else constructions(best, prices):
            best.offer("construction", schedule)
    if instance.mode == "nonpreemptive" and is_packing(instance) and not best.finished:
        with best.phase("packing"):
            repack(best, best.share(0.2, most=0.02).deadline)
    if not can_anneal(instance):
        return

    annealer = Annealer(best, prices)
    cuts = instance.mode == "preemptive" or sets_up_early(instance)
    while not best.finished:
        left = deadline.remaining / STEP_SECONDS / STEPS_A_MOVE
        moves = annealer.length if left > 3 * annealer.length else int(left) + 1
        with best.phase("annealing"):
            KERNEL.ready(deadline.real_seconds)
            annealer.run(deadline.unhurried(), moves)
            deadline.clock.count(moves * STEPS_A_MOVE)
        annealer.length *= 2
        if cuts and instance.num_jobs <= makespan.LISTED_JOBS:
            with best.phase("local search"):
                part = best.share(0.5, moves * STEPS_A_MOVE * STEP_SECONDS)
                found = as_one_order(completion.improve, best.schedule, part)
                best.offer("local search", found)
