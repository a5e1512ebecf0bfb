import numpy as np
import pytest

import splitmodel as sm


def violations(amounts, machines=None, **limits):
    instance = sm.Instance([10], machines=4, **{"quantity": sum(amounts)} | limits)
    machines = range(len(amounts)) if machines is None else machines
    fraction = np.array(amounts) / sum(amounts)
    schedule = sm.Schedule.from_sequence(
        instance, machines, [0] * len(amounts), fraction
    )
    return sm.verify(instance, schedule)


@pytest.mark.parametrize(
    ("amounts", "limits", "message"),
    [
        ([3, 4], {}, None),
        ([3.5, 3.5], {}, "2 pieces that are no multiple of its lot 1"),
        ([3.5, 3.5], {"lot": 0}, None),
        ([3.25, 3.5], {}, None),
        ([1e9 + 0.5, 1e9 - 0.5], {}, "no multiple"),
        ([10, 20, 3], {"lot": 10}, None),
        ([10, 15, 8], {"lot": 10}, "no multiple of its lot 10"),
        ([5, 4], {"min_lot": 5}, "the quantity 4, but the least piece is 5"),
        ([3], {"min_lot": 5}, None),
        ([1, 1, 1], {"max_machines": 2}, "on 3 machines, but may be on 2"),
        ([1, 1, 1], {"max_machines": 2, "machines": [0, 3, 0]}, None),
    ],
)
def test_the_verifier_heeds_each_limit(amounts, limits, message):
    found = violations(amounts, **limits)
    assert len(found) == bool(message)
    assert all(message in violation for violation in found)


@pytest.mark.parametrize(("copies", "count"), [(2, 0), (3, 1), (4, 2)])
def test_copies_count_as_pieces_and_as_machines(copies, count):
    instance = sm.Instance([12], machines=4, quantity=6, max_machines=2)
    schedule = sm.Schedule(instance, 0, [0], 1 / copies, 0, 0, 12 / copies, copies)
    assert len(sm.verify(instance, schedule)) == count


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"lot": 5}, "Give a quantity too"),
        ({"quantity": 0}, "quantity of job 'J1' is 0"),
        ({"quantity": 4, "min_lot": -1}, "min_lot of job 'J1' is -1"),
        ({"max_machines": 1.5}, "max_machines of job 'J1' is 1.5"),
        ({"due": np.nan}, "due of job 'J1' is nan"),
        ({"due": [1, 2]}, "one for each of 1 jobs"),
    ],
)
def test_bad_limits_are_refused(limits, message):
    with pytest.raises(sm.InputError, match=message):
        sm.Instance([10], machines=2, **limits)


def test_lots_leave_bounds_valid_and_are_refused_by_a_default_scope():
    instance = sm.Instance([10], machines=2, quantity=3)
    assert instance.replace(weight=2).has_lots
    assert not sm.Scope().supports(instance)
    assert sm.Scope().supports(instance.replace(mode="nonpreemptive"))
    assert sm.bound(instance, "lst").lower_bound == pytest.approx(5)
