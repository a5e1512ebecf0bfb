"""What is written is read again, or else refused."""

import csv
import random

import numpy as np
import openpyxl
import pytest

import splitmodel as sm
from tests.data import EXAMPLES
from tests.files.saved import repacked
from tests.instances import barred, times

ENDINGS = [".json", ".csv", ".tsv", ".xlsx"]
NAMES = [
    *(
        "007",
        "7",
        "=SUM(A1)",
        "'=1",
        "'x",
        "-",
        "@a",
        "+1",
        "Köper",
        "布",
        "1:30",
        "#N/A",
    ),
    *("a,b", "a;b;c", 'a "b"', "a\nb", "a\tb", "1.234", "Total", "job", "TRUE", "{x}"),
]


def drawn(seed, machine_names=NAMES):
    """Draws an instance with any of the features that a file must keep."""
    rng = np.random.default_rng(seed)
    m, n, f = rng.integers(1, 4), rng.integers(1, 6), rng.integers(3)
    height = rng.choice([1, m])

    def names(count, pool=NAMES):
        return rng.permutation(pool)[:count].tolist()

    def table(width):
        values = times(rng, (rng.choice([1, height]), width), 9) * (rng.random() < 0.8)
        return np.broadcast_to(values, (m, width))

    family = rng.integers(-1, f, n)
    return sm.Instance(
        np.where(barred(rng, (height, n)), np.inf, table(n)),
        setup=table(n) * (family < 0),
        release=table(n),
        weight=times(rng, n, 5) if rng.random() < 0.5 else 1,
        machines=names(m, machine_names) if rng.random() < 0.6 else int(m),
        jobs=names(n),
        families=dict(zip(names(f), table(f).T, strict=True)),
        family=family,
        orders=[
            sm.Order(rng.integers(n, size=3).tolist(), rng.uniform(0, 3), name)
            for name in names(rng.integers(4))
        ],
        mode=rng.choice(["split", "preemptive", "nonpreemptive"]).item(),
        objective=rng.choice(["makespan", "weighted-completion"]).item(),
    )


def seeds(ending):
    return range(25 if ending == ".xlsx" else 120)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("ending", ENDINGS)
def test_instances_come_back_exactly(tmp_path, ending):
    path = tmp_path / f"copy{ending}"
    many = sm.Instance([1.234, 1e-300, 1e100], machines=10**9)
    for instance in (many, *map(drawn, seeds(ending))):
        sm.write(instance, path)
        assert sm.read(path) == instance


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
def test_wide_tables_come_back_exactly(tmp_path, ending):
    path = tmp_path / f"copy{ending}"
    for seed in seeds(ending):
        instance = drawn(seed, ["loom A", "Köper", "007", "=SUM(A1)"])
        sm.write(instance, path, wide=True)
        assert sm.read(path) == instance


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("ending", ENDINGS)
def test_schedules_come_back_exactly(tmp_path, ending):
    path = tmp_path / f"plan{ending}"
    for instance in map(drawn, range(25)):
        jobs = np.arange(instance.num_jobs)
        schedule = sm.Schedule.from_sequence(instance, instance.allowed.argmax(0), jobs)
        sm.write(schedule, path)
        assert list(sm.read_schedule(path, instance)) == list(schedule)


@pytest.mark.parametrize(("machines", "rows"), [(4, 4), (10**9, 1)])
def test_copies_are_spelled_out_unless_they_are_very_many(tmp_path, machines, rows):
    instance = sm.Instance([machines], machines=machines, jobs=[" padded "])
    schedule = sm.Schedule(instance, [0], [0], 1 / machines, 0, 0, 1, machines)
    sm.write(schedule, tmp_path / "plan.csv")
    again = sm.read_schedule(tmp_path / "plan.csv", instance)
    assert (len(again), sm.verify(instance, again)) == (rows, [])


def test_other_programs_see_plain_rows_and_no_formula(tmp_path):
    instance = sm.Instance([[2.5]], jobs=["=SUM(A1)"], machines=["007"])
    result = sm.Result(sm.Schedule.from_sequence(instance, [0], [0]), 2.0, 3.0, "lst")
    sm.write(result, tmp_path / "plan.csv")
    sm.write(result, tmp_path / "plan.xlsx")

    with open(tmp_path / "plan.csv", newline="") as file:
        (row,) = csv.DictReader(file)
    assert (row["machine"], row["job"], row["end"]) == ("007", "'=SUM(A1)", "2.5")
    cells = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Schedule"][2][:3]
    assert [(c.value, c.data_type) for c in cells] == [
        ("007", "s"),
        ("=SUM(A1)", "s"),
        (1, "n"),
    ]
    assert repr(sm.read_result(tmp_path / "plan.xlsx", instance)) == repr(result)


@pytest.mark.parametrize(
    ("name", "ending", "wide", "message"),
    [
        (" loom", ".csv", False, "spelling of the name ' loom'"),
        ("a\x1bb", ".xlsx", False, "cannot hold the name"),
        ("setup", ".csv", True, "would lose the machine 'setup'"),
        ("loom", ".json", True, "Only a table"),
        ("loom", ".xls", False, "End the name in"),
    ],
)
def test_a_refusal_leaves_the_old_file(tmp_path, name, ending, wide, message):
    (path := tmp_path / f"old{ending}").write_text("old")
    with pytest.raises(sm.InputError, match=message):
        sm.write(sm.Instance([[1], [2]], machines=[name, "B"]), path, wide=wide)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_convert_writes_the_same_instance_and_spares_its_input(cli, tmp_path):
    book, wide = tmp_path / "looms.xlsx", tmp_path / "looms.csv"
    assert cli("convert", EXAMPLES / "looms.json", book).status == 0
    assert (
        cli("convert", book, "-o", wide, "--wide", "--mode", "preemptive").status == 0
    )
    assert wide.read_text().startswith("job,loom A,loom B,loom C,")
    assert sm.read(wide) == sm.read(EXAMPLES / "looms.json", mode="preemptive")
    assert "is the input" in cli("convert", book, book).err
    assert cli("convert", book).status == 2


@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
def test_check_takes_a_table(cli, tmp_path, ending):
    looms, plan = EXAMPLES / "looms.csv", tmp_path / f"plan{ending}"
    assert cli("solve", looms, "--method", "lst", "-o", plan).status == 0
    assert cli("check", looms, plan).status == 0
    assert cli("check", looms, plan, "--setup", 99).status == 1


def damaged(content, rng):
    """Cuts a file, or drops, repeats or replaces a few of its bytes."""
    at, length = rng.randrange(len(content)), rng.randrange(4)
    junk = [b"", content[at : at + 9], rng.randbytes(2), b"9" * 400]
    junk += [bytes([byte]) for byte in b'",;\n\r\0-:e[{<']
    rest = b"" if rng.random() < 0.1 else content[at + length :]
    return content[:at] + rng.choice(junk) + rest


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::splitmodel.InputWarning")
@pytest.mark.parametrize("ending", ENDINGS)
def test_damage_gives_a_message_or_data_but_no_traceback(tmp_path, ending):
    rng, path, refused = random.Random(0), tmp_path / f"file{ending}", 0
    for seed in seeds(ending):
        instance = drawn(seed)
        schedule = sm.Schedule.from_sequence(instance, [0], [0])
        for content, reader, arguments in (
            (instance, sm.read, ()),
            (instance, sm.read, ()),
            (schedule, sm.read_schedule, (instance,)),
        ):
            if content is schedule and not instance.allowed[0, 0]:
                continue
            sm.write(content, path)
            whole = path.read_bytes()
            if ending == ".xlsx" and seed % 4:
                path.write_bytes(
                    repacked(
                        whole, lambda x: damaged(x, rng) if b"<sheetData" in x else x
                    )
                )
            else:
                path.write_bytes(damaged(whole, rng))
            try:
                reader(path, *arguments)
            except sm.InputError:
                refused += 1
    assert refused > len(seeds(ending))
