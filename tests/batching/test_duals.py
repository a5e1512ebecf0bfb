"""The dual approximations at each guess, and the cases that the instances reach."""

import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

import splitmodel as sm
from splitmodel._combinatorial.batching.bracket import GuessRange
from splitmodel._combinatorial.batching.knapsack import continuous_knapsack
from splitmodel._combinatorial.batching.methods import (
    DUALS,
    BatchJump,
    Choice,
    carry_out,
)
from splitmodel._combinatorial.batching.partition import Partition
from splitmodel._combinatorial.batching.units import WholeUnits
from tests.batching.drawing import crowded, from_families, planted, tiny
from tests.batching.optima import optimum


def boundaries(batches):
    """Returns the guesses at which the paper's sets and counts change, by kind."""
    setup, total = batches.setup.tolist(), batches.total.tolist()
    size = batches.size.tolist()
    return {
        "T = 2s": {2 * s for s in setup},
        "T = 4s": {4 * s for s in setup},
        "T = 2t": {2 * t for t in batches.work.tolist()},
        "T = 2(s + t)": {2 * length for length in batches.alone.tolist()},
        "T = 4(s + P)/3": {Fraction(4 * length, 3) for length in size},
        "T = 2P/k": {Fraction(2 * work, k) for work in total for k in range(1, 6)},
        "T = 2(s + P)/k": {Fraction(2 * x, k) for x in size for k in range(2, 6)},
    }


def preemptive_case(batches, guess):
    sets = Partition(batches, guess)
    if sets.machines > batches.machines:
        return "too few machines"
    if sets.load > batches.machines * guess:
        return "too much load"
    if not sets.num_large:
        return "nice"
    slope, fixed = sets.capacity
    if slope * guess < fixed:
        return "negative capacity"
    if not sets.accepts(guess):
        return "too many setups"
    return "3b" if sets.knapsack(guess)[0].split is None else "3a"


@pytest.mark.slow
@pytest.mark.parametrize("mode", DUALS)
def test_an_accepted_guess_is_kept_to_three_halves_on_every_boundary(mode):
    dual, reached = DUALS[mode], Counter()
    for seed in range(150):
        instance = crowded(seed, mode)
        units = WholeUnits(instance)
        least = dual.least_guess(units.batches)
        for kind, guesses in boundaries(units.batches).items():
            for guess in map(Fraction, sorted(g for g in guesses if g >= least)[:3]):
                if mode == "nonpreemptive":
                    guess = Fraction(guess // 1)
                if dual.accepts(units.batches, guess):
                    schedule = carry_out(units, Choice(guess, guess, dual.place))
                    assert sm.verify(instance, schedule) == []
                    assert schedule.value <= float(guess * units.unit * 3 / 2)
                    reached[kind] += 1
                    break
    assert len(reached) == 7
    assert min(reached.values()) >= 20


@pytest.mark.parametrize("mode", DUALS)
def test_no_guess_from_the_optimum_on_is_rejected(mode):
    for seed in range(1000, 1400):
        instance = tiny(seed, mode)
        if best := optimum(instance):
            units = WholeUnits(instance)
            best /= units.unit
            for guess in {best}.union(*boundaries(units.batches).values()):
                assert guess < best or DUALS[mode].accepts(
                    units.batches, Fraction(guess)
                )


def test_no_guess_that_a_planted_preemptive_schedule_meets_is_rejected():
    cases = Counter()
    for seed in range(200, 700):
        schedule = planted(seed)
        assert sm.verify(schedule.instance, schedule) == []
        units = WholeUnits(schedule.instance)
        guess = int(schedule.value) / units.unit
        cases[preemptive_case(units.batches, guess)] += 1
        _, continuous = Partition(units.batches, guess).loads(guess)
        assert continuous <= units.batches.machines * guess
    assert set(cases) == {"nice", "3a", "3b"}
    assert min(cases.values()) >= 20


def test_the_preemptive_search_meets_every_case():
    """Counts why the least guess is rejected, and how the final one is placed."""
    dual, cases = DUALS["preemptive"], Counter()
    for seed in range(1000, 1600):
        units = WholeUnits(instance := crowded(seed, "preemptive"))
        least = dual.least_guess(units.batches)
        choice = BatchJump().choose(dual, units.batches, least)
        schedule = carry_out(units, choice)
        assert sm.verify(instance, schedule) == []
        assert schedule.value <= float(choice.guess * units.unit * 3 / 2)
        cases.update({preemptive_case(units.batches, g) for g in (least, choice.guess)})
    assert len(cases) == 7
    assert min(cases.values()) >= 3
    assert min(cases["3a"], cases["3b"]) >= 100


@pytest.mark.parametrize("mode", ["split", "nonpreemptive"])
def test_the_search_ends_on_the_least_accepted_guess(mode):
    dual, ends = DUALS[mode], Counter()
    step = 1 if mode == "nonpreemptive" else Fraction(1, 10**40)
    for seed in range(1000, 1300):
        batches = WholeUnits(crowded(seed, mode)).batches
        least = dual.least_guess(batches)
        guess = BatchJump().choose(dual, batches, least).guess
        assert dual.accepts(batches, guess)
        if guess > least:
            assert not dual.accepts(batches, guess - step)
            kinds = [kind for kind, at in boundaries(batches).items() if guess in at]
            ends.update(kinds or ["between"])
    assert min(ends["T = 2s"], ends["T = 2P/k"], ends["between"]) >= 5


@pytest.mark.parametrize(
    ("mode", "families", "machines", "bound"),
    [
        ("split", [(5, [0])] * 3, 2, 10),  # Two setups must share a machine: T = 2s.
        ("split", [(6, [10]), (6, [10])], 5, 10),  # T = 2P/2, and T = 2P/3 needs six.
        ("nonpreemptive", [(0, [5, 5, 5])], 2, 10),
    ],
)
def test_bounds_worked_by_hand(mode, families, machines, bound):
    instance = from_families(families, machines, mode)
    assert sm.solve(instance, "batch-jump").lower_bound == bound


def test_class_jumping_leaves_no_jump_inside_after_few_guesses():
    rng = random.Random(0)
    for _ in range(100):
        sizes = [rng.randint(1, 10**12) for _ in range(rng.randint(1, 200))]
        threshold, guesses = Fraction(rng.choice(sizes), rng.randint(1, 10**9)), []

        def accepts(guess, threshold=threshold, guesses=guesses):
            guesses.append(guess)
            return guess >= threshold

        bracket = GuessRange(accepts, threshold * 2 / 3, threshold * 4 / 3)
        bracket.exclude_jumps(np.array(sizes))
        assert bracket.high == threshold
        assert all(Fraction(x, x // threshold + 1) <= bracket.low for x in sizes)
        assert len(guesses) <= 60


def test_the_knapsack_meets_its_linear_program():
    rng = np.random.default_rng(0)
    for size in rng.integers(1, 60, 100):
        profit, weight = rng.integers(0, 6, size), rng.integers(1, 9, size)
        capacity = int(rng.integers(weight.sum() + 5))
        taken, split, room = continuous_knapsack(profit, weight, capacity)
        x = taken.astype(float)
        if split is not None:
            x[split] = room / weight[split]
            assert 0 <= x[split] < 1
        assert weight[taken].sum() + room == capacity
        best = -linprog(-profit, [weight], [capacity], bounds=(0, 1)).fun
        assert profit @ x == pytest.approx(best)
