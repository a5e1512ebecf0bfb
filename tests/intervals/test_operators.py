"""What each operator keeps, on points that no LP gave it."""

import numpy as np
import pytest

import splitmodel as sm
from splitmodel.formulations import HSSW, SplitInterval
from splitmodel.rounding import Decompose, Pseudotree, Sequence, ShmoysTardos, Truncate
from tests.data import EXAMPLES, REFERENCE
from tests.instances import spread
from tests.intervals.drawing import draw

ORDERS = sm.read(REFERENCE / "orders-0.json")
SPLIT = sm.read(REFERENCE / "split-completion-0.json")


def test_decompose_takes_as_long_as_the_busiest_machine_or_job():
    for seed in range(60):
        instance = draw(seed, "preemptive", 6, 9, release=0, objective="makespan")
        x = spread(instance, seed)
        times = x * np.where(x > 0, instance.processing, 0)
        schedule = Decompose().apply(sm.Fractional(instance, x))
        assert sm.verify(instance, schedule) == []
        busiest = max(times.sum(axis=0).max(), times.sum(axis=1).max())
        assert schedule.makespan == pytest.approx(busiest, rel=1e-12)


def test_decompose_cuts_no_job_that_has_one_machine_to_itself():
    instance = sm.Instance([3, 1, 4, 1, 5], machines=2, mode="preemptive")
    x = [[1, 0, 1, 0, 0], [0, 1, 0, 1, 1]]
    assert len(Decompose().apply(sm.Fractional(instance, x))) == 5


def test_truncation_cuts_late_intervals_and_scales_the_rest():
    instance = sm.Instance([[1, 1]])
    x = [[0.5, 0.5], [0.25, 0.25], [0.25, 0.25]]
    grid, completion = np.array([0, 1, 4, 16]), np.array([1.9, 2])
    cut = Truncate(2).apply(
        sm.Fractional(instance, x, grid=grid, completion=completion)
    )
    assert pytest.approx(np.array([[2 / 3, 1 / 3, 0], [0.5, 0.25, 0.25]])) == cut.x.T


def test_truncation_without_a_grid_cuts_long_pairs_but_leaves_each_job_some():
    instance = sm.Instance([[2, 9], [7, 9]])
    cut = Truncate(2).apply(sm.Fractional(instance, np.full((2, 2), 0.5), horizon=3))
    assert cut.x.tolist() == [[1, 0.5], [0, 0.5]]


def test_sequence_runs_the_most_urgent_released_piece():
    instance = sm.Instance(
        [[4, 2, 1, 1]],
        release=[0, 0, 1, 50],
        weight=[1, 1, 9, 99],
        objective="weighted-completion",
    )
    schedule = Sequence().apply(sm.Assignment(instance, np.ones((1, 4))))
    assert schedule.completion.tolist() == [7, 2, 3, 51]


def test_beta_and_gamma_are_one_parameter(cli):
    assert Truncate(beta=3) == Truncate(gamma=3) == Truncate(3)
    for method, file in [
        ("hssw", "orders-0"),
        ("split-interval", "split-completion-0"),
    ]:
        command = "solve", REFERENCE / f"{file}.json", "--json", "--method", method
        usual, by_beta, by_gamma = (
            cli(*command, *flag).json for flag in [(), ("--beta", 3), ("--gamma", 3)]
        )
        assert by_beta == by_gamma
        assert by_beta["guarantee"] > usual["guarantee"]


def test_in_a_chain_with_two_betas_the_value_tells_which_is_meant():
    chain = SplitInterval() >> Truncate(2) >> Pseudotree(0.5)
    assert chain.replace(beta=3).steps[1:] == (Truncate(3), Pseudotree(0.5))
    assert chain.replace(beta=0.7).steps[1:] == (Truncate(2), Pseudotree(0.7))


def test_a_relaxation_written_from_public_names_equals_the_built_in_one():
    own = f"{EXAMPLES / 'whole_jobs.py'}:whole_jobs"
    for seed in range(8):
        instance = draw(seed, "nonpreemptive", 3, 6)
        result = sm.solve(
            instance, own >> Truncate(1.5) >> ShmoysTardos() >> Sequence()
        )
        assert result.lower_bound == pytest.approx(
            sm.bound(instance, HSSW()).lower_bound
        )
        assert result.guarantee == 13.5


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Truncate(2, beta=3), "one parameter"),
        (lambda: sm.solve(ORDERS, "hssw", beta=2, gamma=3), "one parameter"),
        (lambda: sm.solve(ORDERS, "hssw", beta=1), "beta is 1. Give a number above 1"),
        (lambda: sm.solve(ORDERS, "hssw", alpha=1), "alpha is 1"),
        (lambda: sm.solve(ORDERS, "hssw", alpha=1 + 1e-9), "too fine"),
        (lambda: sm.solve(ORDERS, "hssw", alpha=1e308), "overflows"),
        (lambda: sm.solve(ORDERS, "dyer-wolsey"), "needs the mode preemptive"),
        (lambda: sm.solve(SPLIT, "hssw"), "needs the mode nonpreemptive"),
        (lambda: sm.bound(SPLIT.replace(mode="preemptive"), "dyer-wolsey"), "setup"),
        (lambda: sm.interval_model(ORDERS, 2, lambda end: False), "bars job 'J1'"),
        (lambda: sm.interval_model(ORDERS, 2, ORDERS.allowed), "must be a function"),
    ],
)
def test_misuse_gets_a_message(make, message):
    with pytest.raises(sm.InputError, match=message):
        make()
