import pytest

import splitmodel as sm
from tests import instances, oracles
from tests.data import REFERENCE


@pytest.mark.parametrize("seed", range(4))
def test_the_gap_is_the_optimum_over_the_relaxation(seed):
    instance = instances.unrelated(seed + 20, machines=3, jobs=3)
    expected = oracles.split_makespan(instance) / oracles.lst_value(instance, False)
    found = sm.gap(instance, "lst")
    assert found.proven
    assert found.interval == (found.gap, found.gap)
    assert found.gap == pytest.approx(expected, rel=1e-5)


def test_the_mode_says_which_optimum_is_meant():
    """Three unit jobs on two machines take 3/2 with preemption, and 2 without."""
    for mode, expected in [("preemptive", 1), ("nonpreemptive", 4 / 3)]:
        instance = sm.Instance([1, 1, 1], machines=2, mode=mode)
        assert sm.gap(instance, "lawler-labetoulle").gap == pytest.approx(expected)


@pytest.mark.parametrize(
    ("formulation", "mode"),
    [
        ("hssw", "nonpreemptive"),
        ("dyer-wolsey", "nonpreemptive"),
        ("dyer-wolsey", "preemptive"),
        ("split-interval", "split"),
    ],
)
def test_completion_time_relaxations_have_gaps_too(formulation, mode):
    """Shortest first is optimal on one machine in every mode: 1 + 3 + 7."""
    instance = sm.Instance([[4, 1, 2]], mode=mode, objective="weighted-completion")
    found = sm.gap(instance, formulation)
    assert found.optimum == pytest.approx(11)
    assert 1 <= found.interval[0] <= 11 / found.lower_bound == pytest.approx(found.gap)


def test_out_of_time_the_interval_holds_the_true_gap(cli):
    path = REFERENCE / "three-gap-4.json"
    true = sm.gap(sm.read(path), "lst").gap
    arguments = "gap", path, "--formulation", "lst", "--time-limit", 0
    hurried = cli(*arguments, "--json").json
    low, high = hurried["interval"]
    assert not hurried["proven"]
    assert 1 <= low < true
    assert high is None or high > true
    assert "not proven" in cli(*arguments).out


def test_without_an_exact_model_the_optimum_is_enclosed(monkeypatch):
    """Split, the job takes 1 + 2. Preempted it takes 5, as it does whole."""
    instance = sm.Instance([4], setup=1, machines=2, mode="preemptive")
    assert sm.gap(instance, "lst").interval == pytest.approx((2, 2))

    monkeypatch.setattr("splitmodel._exact.method.MAX_ROWS", 0)
    found = sm.gap(instance, "lst")
    assert not found.proven
    assert found.lower_bound == pytest.approx(2.5)
    assert found.interval == pytest.approx((3 / 2.5, 5 / 2.5))
    assert sm.verify(found.result.schedule.instance, found.result.schedule) == []
