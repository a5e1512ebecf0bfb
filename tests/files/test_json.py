import json
from dataclasses import replace

import pytest

import splitmodel as sm
from tests.data import EXAMPLES, REFERENCE
from tests.files import planned
from tests.instances import unrelated

JOB = {"name": "denim", "processing": [4, 5]}
DATED = {"jobs": [JOB], "start": "2027-03-01 06:00"}
SHIFT = {"day": "Monday", "start": "06:00", "end": "14:00"}


def read(tmp_path, document, **overrides):
    path = tmp_path / "instance.json"
    path.write_text(document if isinstance(document, str) else json.dumps(document))
    return sm.read(path, **overrides)


def test_a_file_means_what_it_says():
    instance = sm.read(REFERENCE / "orders-0.json")
    assert instance.processing[:, 1].tolist() == [5, 10, float("inf")]
    assert instance.release[:, 3].tolist() == [9, 12, 10]
    assert instance.orders[1] == sm.Order((1, 2, 3), 2, "B")
    assert (instance.mode, instance.objective) == (
        "nonpreemptive",
        "weighted-completion",
    )


def test_instances_round_trip(tmp_path):
    on_file = map(sm.read, sorted(REFERENCE.glob("*.json")))
    many = sm.Instance([1.1], machines=10**9, jobs=['Köper "7"\n'])
    for instance in [*on_file, *map(unrelated, range(30)), many]:
        sm.write(instance, tmp_path / "copy.json")
        assert sm.read(tmp_path / "copy.json") == instance


def test_results_and_schedules_round_trip(tmp_path):
    instance, path = sm.read(EXAMPLES / "looms.json"), tmp_path / "result.json"
    result = sm.solve(instance, "lst-strong")
    sm.write(result, path)
    again = sm.read_result(path, instance)
    assert repr(again) == repr(result)
    assert list(again.schedule) == list(result.schedule)

    sm.write(result.schedule, path)
    assert list(sm.read_schedule(path, instance)) == list(result.schedule)


def test_overrides_replace_or_supply_what_the_file_says(tmp_path):
    document = {"jobs": [{"processing": 6, "setup": 1}]}
    instance = read(tmp_path, document, machines=3, setup=2, mode="preemptive")
    assert instance == sm.Instance([6], machines=3, setup=2, mode="preemptive")


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"jobs": [JOB], "machnes": 2}, "Did you mean 'machines'"),
        ({"jobs": [JOB | {"setups": 1}]}, "Job 'denim': Unknown key 'setups'"),
        ({"jobs": [JOB], "machines": 3}, "'denim': processing has 2 entries for 3"),
        ({"jobs": [JOB, {"processing": [1]}]}, "'J2': processing has 1 entries for 2"),
        ({"jobs": [JOB | {"setup": "5"}]}, "'denim': setup is \"5\""),
        ({"jobs": [JOB | {"setup": True}]}, "'denim': setup is true"),
        ({"jobs": [JOB | {"setup": float("nan")}]}, "job 'denim' is nan"),
        ({"jobs": [JOB | {"weight": 10**400}]}, "weight of job 'denim'"),
        ({"jobs": [JOB, JOB]}, "'denim' is used twice"),
        ({"jobs": [{"name": "denim"}]}, "'denim' has no \"processing\""),
        ({"jobs": [JOB], "orders": [{"jobs": ["denin"]}]}, "Did you mean 'denim'"),
        ({"jobs": [JOB], "mode": ["split"]}, "Unknown mode"),
        ({"jobs": [JOB | {"due": "2027-03-01"}]}, "'denim': due is .* plain number"),
        ({"jobs": [JOB | {"lot": 5}]}, "Give a quantity too"),
        ({"jobs": [JOB | {"details": {"a": []}}]}, "'denim': details is"),
        ({"jobs": [JOB | {"due_as_written": "2027-03-01"}]}, 'has no "due"'),
        ({"jobs": [JOB], "unit": "hour"}, "Did you mean 'hours'"),
        ({"jobs": [JOB], "unit": {}}, "Unknown unit"),
        ({"jobs": [JOB], "shifts": [SHIFT]}, 'no "start"'),
        (DATED | {"start": "2027-03-01 06:00+01:00"}, "Give a local time"),
        (DATED | {"shifts": [SHIFT | {"day": "Moon"}]}, "Shift 1: day is 'Moon'"),
        (DATED | {"shifts": [SHIFT | {"end": 14}]}, "Shift 1: end is 14"),
        (DATED | {"shifts": [SHIFT | {"end": "31:00"}]}, "between 0 and 24 hours"),
        ({"jobs": [], "machines": 2}, "empty"),
        ({"jobs": [JOB], "format": "splitmodel-instance/2"}, "Upgrade splitmodel"),
        ({"format": "splitmodel-result/1"}, "holds a result"),
        ('{"jobs": [], "jobs": []}', "'jobs' appears twice"),
        ('{"jobs": [}', "line 1, column 11"),
        pytest.param("[" * 100_000, "nested too deeply", id="nested"),
        pytest.param("[" * 21 + "]" * 21, "limit is 20 levels", id="21 levels"),
        ("", "empty"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, document, message):
    with pytest.raises(sm.InputError, match=f"instance.json: .*{message}"):
        read(tmp_path, document)


def test_due_dates_and_lots_mean_what_they_say(tmp_path):
    limits = {"due": -2, "quantity": 10, "lot": 2, "min_lot": 4, "max_machines": 1}
    document = {
        "objective": "weighted-tardiness",
        "jobs": [JOB | limits, {"name": "twill", "processing": 1, "due": None}],
        "orders": [{"jobs": ["denim"], "due": 7.5}, {"jobs": ["twill"]}],
    }
    instance = sm.Instance(
        [[4, 1], [5, 1]],
        jobs=["denim", "twill"],
        orders=[sm.Order(["denim"], due=7.5), sm.Order(["twill"])],
        objective="weighted-tardiness",
        **{key: [value, None] for key, value in limits.items()},
    )
    assert read(tmp_path, document) == instance
    for written in instance, instance.without_lots():
        sm.write(written, tmp_path / "copy.json")
        assert sm.read(tmp_path / "copy.json") == written


def test_the_calendar_and_the_users_columns_round_trip(tmp_path):
    sm.write(planned.INSTANCE, tmp_path / "copy.json")
    again = sm.read(tmp_path / "copy.json")
    assert again == planned.INSTANCE
    assert again._origin == replace(planned.ORIGIN, columns=(), left_out=(), notes=())
