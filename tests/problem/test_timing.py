import splitmodel as sm
from splitmodel._problem import list_schedule, timed_pieces


def test_without_overlap_only_the_setup_runs_beside_the_jobs_earlier_work():
    instance = sm.Instance([8, 3], machines=2, setup=1, mode="preemptive")
    pieces = [1, 0, 1, 0], [0, 0, 1, 1], [0.5, 0.5, 1, 0]
    schedule = sm.Schedule(instance, *timed_pieces(instance, *pieces, overlap=False))
    assert schedule.machine.tolist() == [0, 0, 1, 1]
    assert schedule.start.tolist() == [4, 9, 0, 5]
    assert sm.verify(instance, schedule) == []
    assert sm.Schedule.from_sequence(instance, *pieces).start.tolist() == [0, 5, 0, 5]


def test_a_list_schedule_follows_the_order_given():
    """Longest first on Graham's tight instance, and then an optimal order."""
    instance = sm.Instance([3, 3, 2, 2, 2], machines=2, mode="nonpreemptive")
    assert list_schedule(instance, [0, 1, 2, 3, 4]).value == 7
    assert list_schedule(instance, [0, 2, 3, 1, 4]).value == 6
