"""What tables mean, as text and as workbooks alike."""

import re

import pytest

import splitmodel as sm
from tests.data import EXAMPLES
from tests.files.saved import LONG, LOOMS, WIDE, read, text, workbook


@pytest.fixture(params=[text, workbook])
def table(request, tmp_path):
    """Reads rows, which may be given as 'a,b / 1,2', from each kind of file."""

    def run(rows, **overrides):
        if isinstance(rows, str):
            rows = [[c or None for c in row.split(",")] for row in rows.split(" / ")]
        return read(tmp_path, request.param(rows), **overrides)

    return run


def headed(rows, *header):
    return [list(header), *rows[1:]]


def test_the_example_equals_its_json():
    assert sm.read(EXAMPLES / "looms.csv") == sm.read(EXAMPLES / "looms.json")


@pytest.mark.parametrize(
    "rows",
    [
        LONG,
        WIDE,
        headed(LONG, " JOB ", "Machine_Name", "Processing Time", "Set-up"),
        headed(LONG, "Task", "Resource", "Duration (min)", "Changeover [minutes]"),
        headed(LONG, "j", "machine", "p", "s"),
        headed(WIDE, "Job\\Machine", "loom A", "loom B", "Setup times"),
        [
            [
                "job",
                "Duration loom A",
                "Duration (loom B)",
                "Setup loom A",
                "Setup loom B",
            ],
            *([*row, row[-1]] for row in WIDE[1:]),
        ],
        [row[::-1] for row in LONG],
        [[None, *row, None] for row in WIDE],
        [[], *LONG[:2], [], [None] * 4, *LONG[2:], []],
        [[f" {c} " if c else c for c in row] for row in WIDE],
        [[c or "n/a" for c in row] for row in WIDE],
        [*LONG[:3], ["Ko\u0308per", "loom\xa0A", 12.5, 3], LONG[4]],
        [
            ["Machine\\Job", "denim", "Köper", "007"],
            ["loom A", 40, 12.5, None],
            ["loom B", 1255.5, "-", 7],
            ["setup", 5, 3, 1.5],
        ],
        [
            ["job", "loom A", "loom B", "Setup loom A", "loom B setup"],
            *([*row, row[-1]] for row in WIDE[1:]),
        ],
    ],
)
def test_every_form_is_the_same_instance_without_a_note(table, rows):
    assert table(rows) == (LOOMS, "")


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([["Processing times"], [], *WIDE], "'Processing times'.* not used"),
        ([["Jobs", 3], ["Exported", "today"], *LONG], "3 is the header"),
        ([["job", "Machines"], *WIDE], "2 is the header"),
        ([[k or None, *row] for k, row in enumerate(WIDE)], "Not used: column A"),
        ([*WIDE, ["Total", 52.5, 1262.5, 9.5]], r"5, column A \(job\) begins a total"),
        ([[*LONG[0], "Price"], *([*r, 9] for r in LONG[1:])], "Not used: 'Price'"),
        ([[*WIDE[0], "Prio"], *([*r, 9] for r in WIDE[1:])], "Not used: 'Prio'"),
        (
            [[*WIDE[0], "Colour"], *([*r, "red"] for r in WIDE[1:])],
            "Not used: 'Colour'",
        ),
        ([[*LONG[0], "Name"], *([*r, "x"] for r in LONG[1:])], "Not used: 'Name'"),
        (headed(WIDE, "Fabric", *WIDE[0][1:]), "jobs were taken from 'Fabric'"),
        (headed(WIDE, None, *WIDE[0][1:]), "jobs were taken from column A"),
        ([*LONG, ["007", "loom A", None, None]], "6, column C .* the pair is barred"),
    ],
)
def test_what_is_left_out_or_assumed_is_said(table, rows, said):
    instance, notes = table(rows)
    assert instance == LOOMS
    assert re.search(said, notes)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("job,loom 1,loom 2,Bertha / a,1,2,3", "'loom 1', 'loom 2', 'Bertha'"),
        ("job,loom 1,loom 2,Metres / a,1,2,300", "Not used: 'Metres'"),
        ("job,machine,time / a,A,1 / A,B,2", "'a' and 'A' differ"),
        ("job,A,B,weight / a,1,2,3", "Weights and orders do not count"),
        ("job,A,B,setup / a,1,2, / b,1,2,3", "job 'a' has no setup"),
        ("job,A,B,order / a,1,2,x1 / a,1,2,x2", "'a' is in several orders"),
        ("job,A,B,order / a,1,2,x1 / b,1,2,", "'b' is in no order"),
        ("job,A,B / a,0,2", "2, column B .* is 0, so the job takes no time"),
        ("job,A,B,family / a,1,2,red", "Family 'red' has no setup"),
        (
            "job,A,B / a,1,2 / b,3,4 / c,5,7 / Totaal,9,13",
            "'Totaal' .* sum of the others",
        ),
    ],
)
def test_a_doubt_is_said(table, rows, said):
    assert re.search(said, table(rows)[1])


def test_a_row_a_job_needs_a_number_of_machines(table):
    rows = "job,duration,release,weight / a,4,1,2 / b,6,0,1"
    expected = sm.Instance(
        [4, 6], release=[1, 0], weight=[2, 1], machines=10**9, jobs=["a", "b"]
    )
    assert table(rows, machines=10**9)[0] == expected
    assert table("processing / 4 / 6", machines=2)[0] == sm.Instance([4, 6], machines=2)
    with pytest.raises(sm.InputError, match="--machines"):
        table(rows)


def test_a_family_takes_its_setup_from_any_of_its_rows(table):
    rows = "job,time,family,setup / a,1,red,4 / b,2,red, / c,3,,5"
    instance, notes = table(rows, machines=2)
    assert (instance.family.tolist(), notes) == ([0, 0, -1], "")
    assert instance.setup[0].tolist() == [4, 4, 5]


def test_a_weight_beside_an_order_is_the_orders(table):
    instance, _ = table("job,A,B,order,weight / a,1,2,u,3 / b,1,2,v,5 / c,1,,u,")
    assert instance.orders == (sm.Order((0, 2), 3, "u"), sm.Order((1,), 5, "v"))
    assert instance.weight.tolist() == [1, 1, 1]


def test_a_job_may_be_named_like_a_heading(table):
    assert list(table(",A,B / Item,1,2 / Task,3,4")[0].jobs) == ["Item", "Task"]


def test_machines_may_be_lettered_like_the_papers_symbols(table):
    instance, _ = table("job,P,Q,R,S / a,1,2,3,4")
    assert instance.processing.ravel().tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("rows", "processing", "setup"),
    [
        ("job,time,setup / a,1:30,0:15 / b,26:00:36,0", [1.5, 26.01], [0.25, 0]),
        ("job,time (h),setup (h) / a,1:30,1 / b,2,0:30", [1.5, 2], [1, 0.5]),
        ("job,time (h),setup (min) / a,1,30 / b,2,90", [1, 2], [0.5, 1.5]),
        ("job,minutes,setup / a,10,1:30 / b,20,0:00", [10, 20], [90, 0]),
    ],
)
def test_times_come_in_the_unit_of_the_processing_times(table, rows, processing, setup):
    instance, notes = table(rows, machines=1)
    assert instance.processing[0].tolist() == processing
    assert instance.setup[0].tolist() == setup
    assert "Results are in" in notes


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("job,A,B / a,1,ca. 5 / b,1,2", r"2, column C \(B\) holds 'ca. 5'"),
        ("job,A,B / a,1,2 / b,1,two", "3, column C .* no number"),
        ("job,A,B / a,1,NaN / b,1,2", "2, column C .* no number"),
        ("job,A,B / a,1,#DIV/0!", "2, column C .*#DIV/0!"),
        ("job,A,B / a,1,1e999", "2, column C .* too large"),
        ("job,A,B / a,1,-2", "2, column C .* out of range"),
        ("job,A,B,weight / a,1,2,-", "2, column D .* out of range"),
        ("job,A,B / a,1:30,45", "2, column C .* without a unit, unlike .*column B"),
        ("job,time / a,1:30 / b,45", "3, column B .* without a unit"),
        ("job,time (min) / a,1:30", "2, column B .* heading says minutes"),
        ("job,time / a,1:75", "no number"),
        ("job,A,B / a,1,2 / a,1,2", "3, column A .* repeats job 'a' from .*2"),
        ("job,machine,time / a,A,1 / a,A,1", "repeats job 'a' on machine 'A'"),
        ("job,A,A / a,1,2", "1, column C repeats the machine 'A'"),
        ("job,machine,time / a,A,1 / ,B,2", "3, column C .* no job"),
        ("job,machine,time / a,A,1 / b,,2", "3, column C .* no machine"),
        ("job,A,B / a,1,2 / b,,", "3, column A .*'b' has no processing time"),
        ("job,A,B / a,1,2 / Subtotal,4,5 / b,1,2", "3, column A .* total"),
        ("job,A,,B / a,1,2,3", "1, column C is empty"),
        ("job,duration,processing / a,1,2", "Both 'duration' .* and 'processing'"),
        ("job,procesing / a,1", "Did you mean 'processing'"),
        ("job,time,setpu / a,1,2", "Did you mean 'setup'"),
        ("job,time,Setup A / a,1,2", "'Setup A' .* Did you mean 'setup'"),
        ("job,A,B,setup C / a,1,2,3", "neither a known heading nor a machine"),
        ("job,machine,setup / a,A,1", "without processing times"),
        ("job,machines,time / a,3,1", "names or a count"),
        ("denim,40,55 / twill,12,14", "no header that names the jobs"),
        ("A,B,C / 1,2,3 / 4,5,6", "no header that names the jobs"),
        ("job,machine,time,setup / a,A,1,- / a,B,1,2", "2, column D .* Write 0"),
        ("job,time", "header with no rows"),
        ("job,machine,time,weight / a,A,1,2 / a,B,1,3", "differ in the weight of job"),
        ("job,A,B,order,weight / a,1,1,u,2 / b,1,1,u,3", "weight of order 'u'"),
        ("job,A,B,order / a,1,1,u / a,1,2,v", "2, column C .*3, column C .* differ"),
        ("job,A,B,family,setup / a,1,1,f,2 / b,1,1,f,3", "setup of family 'f'"),
        ("job,machine,time,family / a,A,1,f / a,B,1,g", "second family"),
        ("job,machine,time,release / a,A,1,5 / a,B,1,", "3, column D .* none on 'B'"),
        ("job,previous job,time,setup / a,b,1,2", "sequence-dependent"),
        ("job,A,B,mode / a,1,2,split / b,1,2,preemptive", "has one mode"),
        ("job,time,splitmodel format / a,1,splitmodel-instance/2", "Upgrade"),
        ("machine,job,fraction,start,setup,end / A,a,1,0,0,5", "holds a schedule"),
    ],
)
def test_a_doubtful_table_is_refused_with_the_place(table, rows, message):
    with pytest.raises(sm.InputError, match=message):
        table(rows)
