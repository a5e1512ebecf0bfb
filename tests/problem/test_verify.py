from dataclasses import replace

import numpy as np
import pytest

import splitmodel as sm
from tests.instances import unrelated

INSTANCE = sm.Instance(
    [[8, 2, 1], [4, None, 1]],
    setup=[1, 0, 0],
    release=[0, 0, 2],
    families={"red": 3},
    family=[None, "red", "red"],
)
PIECES = [  # machine, job, fraction, start, setup, end
    (0, 0, 0.5, 0, 1, 5),
    (1, 0, 0.5, 0, 1, 3),
    (0, 1, 1, 5, 3, 10),
    (0, 2, 1, 10, 0, 11),
]


def violations(pieces, instance=INSTANCE, **changes):
    instance = instance.replace(**changes)
    return sm.verify(instance, sm.Schedule(instance, *zip(*pieces, strict=True)))


def test_a_feasible_schedule_passes_in_any_order_of_pieces():
    assert violations(PIECES) == violations(PIECES[::-1]) == []


@pytest.mark.parametrize(
    ("position", "piece", "message"),
    [
        (1, (1, 0, 0.25, 0, 1, 2), "sum to 0.75"),
        (1, (1, 0, 0.5, 0, 1, 2.9), "lasts 2.9"),
        (1, (1, 0, 0.5, 0, 0, 2), "has setup 0, but needs 1"),
        (1, (1, 0, 0.5, -1, 1, 2), "has start -1"),
        (1, (1, 0, np.nan, 0, 1, 3), "has fraction nan"),
        (1, (2, 0, 0.5, 0, 1, 3), "machine that the instance does not have"),
        (1, (1, -1, 0.5, 0, 1, 3), "no job"),
        (2, (0, 1, 1, 4.5, 3, 9.5), "'J1' holds the machine until 5"),
        (3, (1, 2, 1, 10, 0, 11), "has setup 0, but needs 3"),
    ],
)
def test_each_fault_is_the_one_violation(position, piece, message):
    pieces = [*PIECES[:position], piece, *PIECES[position + 1 :]]
    (violation,) = violations(pieces)
    assert message in violation


def test_all_violations_are_listed():
    found = violations([(1, 1, 1, 0, 3, 5), (0, 2, 1, 1, 3, 5)])
    assert len(found) == 3
    for message in ("barred pair", "before its release date 2", "'J1' sum to 0,"):
        assert any(message in violation for violation in found)


def test_another_job_in_between_undoes_a_setup():
    pieces = [(0, 1, 1, 0, 3, 5), (0, 0, 1, 5, 1, 14), (0, 2, 1, 14, 0, 15)]
    assert violations(pieces) == ["Job 'J3' on machine 'M1' has setup 0, but needs 3."]


def test_a_long_piece_is_in_the_way_of_each_piece_under_it():
    instance = sm.Instance([[100, 1, 1, 1]])
    pieces = [
        (0, 0, 1, 0, 0, 100),
        *((0, j, 1, 10 * j, 0, 10 * j + 1) for j in (1, 2, 3)),
    ]
    assert len(violations(pieces, instance)) == 3


def test_modes_limit_how_a_job_is_cut():
    assert "same job runs" in violations(PIECES, mode="preemptive")[0]
    assert "has 2 pieces" in violations(PIECES, mode="nonpreemptive")[0]

    setup_beside_work = [PIECES[0], (1, 0, 0.5, 4, 1, 7), *PIECES[2:]]
    assert violations(setup_beside_work, mode="preemptive") == []


@pytest.mark.parametrize("unit", [1e-9, 1, 1e12])
def test_tolerances_do_not_depend_on_the_unit(unit):
    instance = sm.Instance([[unit, unit]])
    pieces = [(0, 0, 1, 0, 0, unit), (0, 1, 1, 0.999999 * unit, 0, 1.999999 * unit)]
    assert len(violations(pieces, instance)) == 1


def test_a_late_clock_hides_no_overlap():
    instance = sm.Instance([[1, 1]], release=2e9)
    pieces = [(0, 0, 1, 2e9, 0, 2e9 + 1), (0, 1, 1, 2e9 + 0.9, 0, 2e9 + 1.9)]
    assert len(violations(pieces, instance)) == 1


@pytest.mark.parametrize("mode", ["split", "preemptive", "nonpreemptive"])
def test_copies_are_judged_as_their_expansion(mode):
    instance = sm.Instance([4, 4], setup=1, machines=5, mode=mode)
    verdicts = set()
    for seed in range(300):
        rng = np.random.default_rng(seed)
        copies = rng.choice([1, 2, 4], 2)
        start, setup = rng.integers(6, size=2), rng.choice([0, 1, 1, 1], 2)
        end = start + setup + 4 / copies
        machine = rng.integers(6 - copies)
        schedule = sm.Schedule(
            instance, machine, [0, 1], 1 / copies, start, setup, end, copies
        )
        feasible = not sm.verify(instance, schedule)
        assert feasible == (not sm.verify(instance, schedule.expanded()))
        verdicts.add(feasible)
    assert verdicts == {True, False}


def test_a_sequence_gives_a_schedule_in_which_no_piece_can_start_earlier():
    for seed in range(50):
        rng = np.random.default_rng(seed)
        instance = unrelated(seed)
        instance = instance.replace(
            processing=instance.processing + 1,
            release=rng.uniform(0, 30, instance.num_jobs),
        )
        job = rng.permutation(instance.num_jobs)
        schedule = sm.Schedule.from_sequence(
            instance, instance.allowed.argmax(axis=0)[job], job
        )
        assert sm.verify(instance, schedule) == []

        shift = 1e-3 * (np.arange(len(job)) == rng.integers(len(job)))
        earlier = replace(
            schedule, start=schedule.start - shift, end=schedule.end - shift
        )
        assert sm.verify(instance, earlier)


def test_the_objective_counts_orders_where_there_are_any():
    schedule = sm.Schedule(INSTANCE, *zip(*PIECES, strict=True))
    by_job = INSTANCE.replace(objective="weighted-completion", weight=[1, 2, 3])
    by_order = by_job.replace(orders=[sm.Order([0, 1], 2), sm.Order([0])])
    assert schedule.value == 11
    assert replace(schedule, instance=by_job).value == 5 + 2 * 10 + 3 * 11
    assert replace(schedule, instance=by_order).value == 2 * 10 + 5


@pytest.mark.parametrize("length", [1, 1e-3, 1e-4])
def test_short_jobs_at_a_late_clock_cannot_all_run_at_once(length):
    instance = sm.Instance([[length] * 1000], release=1.8e12)
    at_once = [(0, j, 1, 1.8e12, 0, 1.8e12 + length) for j in range(1000)]
    assert violations(at_once, instance)

    in_turn = sm.Schedule.from_sequence(instance, [0] * 1000, range(1000))
    assert sm.verify(instance, in_turn) == []
    assert in_turn.makespan - 1.8e12 == pytest.approx(1000 * length, abs=1e-3)


@pytest.mark.parametrize(
    "pieces",
    [
        [(0, 0, 1, 0, 0, 1), (0, 1, 1, 0, 0, 1)],  # Both at once.
        [(0, 0, 1, -1, 0, 0), (0, 1, 1, 0, 0, 1)],  # One before its release.
        [(0, 0, 1, 0, 0, 0), (0, 1, 1, 0, 0, 1)],  # One takes no time.
    ],
)
def test_a_late_clock_hides_no_unit_of_time(pieces):
    late = [(*p[:3], p[3] + 1.8e12, 0, p[5] + 1.8e12) for p in pieces]
    assert violations(late, sm.Instance([[1, 1]], release=1.8e12))


def test_a_long_job_lends_its_tolerance_to_no_other():
    pieces = [(0, 0, 1, 0, 0, 1e12), *((0, j, 1, 1e12, 0, 1e12 + 1) for j in (1, 2))]
    assert violations(pieces, sm.Instance([[1e12, 1, 1]]))


def test_plain_floating_point_sums_at_a_late_clock_pass():
    clock = np.cumsum([1.8e9, *[0.1] * 5000])
    pieces = [(0, j, 1, clock[j], 0, clock[j + 1]) for j in range(5000)]
    assert violations(pieces, sm.Instance([[0.1] * 5000], release=1.8e9)) == []


@pytest.mark.parametrize("copies", [10**9, 10**12])
def test_slack_does_not_add_up_over_copies(copies):
    instance = sm.Instance([1], setup=1, machines=copies, mode="preemptive")
    (violation,) = violations([(0, 0, 1 / copies, 0, 1, 1, copies)], instance)
    assert "beside its copies" in violation


def test_slack_does_not_add_up_over_the_pieces_of_a_job():
    instance = sm.Instance([1], setup=1e9, machines=10_000, mode="preemptive")
    pieces = [(i, 0, 1e-4, 0, 1e9, 1e9 + 1e-4) for i in range(10_000)]
    (violation,) = violations(pieces, instance)
    assert "beside its other pieces" in violation
