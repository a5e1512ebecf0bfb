"""What only workbooks and data frames have."""

import datetime as dt

import pytest

import splitmodel as sm
from tests.data import published_values
from tests.files.saved import LONG, LOOMS, WIDE, read, repacked, workbook

TIMES = [row[:3] for row in WIDE]
SETUPS = [["job", "time"], ["007", 1.5], ["denim", 5], ["Köper", 3]]
FORMULA = workbook([*LONG[:4], ["007", "loom B", "=3+4", 1.5]])


@pytest.mark.parametrize(
    "setups",
    [
        SETUPS,
        [[row[0], row[1], row[3]] for row in LONG],
        [
            ["job", "loom B", "loom A"],
            ["denim", 5, 5],
            ["Köper", None, 3],
            ["007", 1.5],
        ],
        [
            ["Machine/Job", "007", "denim", "Köper"],
            ["loom B", 1.5, 5],
            ["loom A", 0, 5, 3],
        ],
    ],
)
def test_sheets_are_matched_by_name_not_by_position(tmp_path, setups):
    content = workbook({"Changeovers": setups, "Empty": [], "Durations": TIMES})
    assert read(tmp_path, content) == (LOOMS, "")


def test_sheets_may_give_releases_weights_families_and_orders(tmp_path):
    sheets = {
        "Processing times": [["job", "A", "B"], [1, 1, 2], [2, 3, 4]],
        "Release dates": [["job", "A", "B"], [1, 0, 6], [2, 7, 8]],
        "Jobs": [["job", "family", "order"], [1, "red", "u"], [2, "red", "v"]],
        "Families": [["family", "setup"], ["red", 9]],
        "Orders": [["order", "weight"], ["v", 2], ["u", 3]],
    }
    expected = sm.Instance(
        [[1, 3], [2, 4]],
        release=[[0, 7], [6, 8]],
        machines=["A", "B"],
        jobs=["1", "2"],
        families={"red": 9},
        family=["red", "red"],
        orders=[sm.Order([0], 3, "u"), sm.Order([1], 2, "v")],
        objective="weighted-completion",
    )
    assert read(tmp_path, workbook(sheets), objective=expected.objective) == (
        expected,
        "",
    )


def test_unused_and_hidden_parts_are_reported(tmp_path):
    def hide(book):
        book["Old"].sheet_state = "hidden"
        book["Plan"].row_dimensions[3].hidden = True

    sheets = {"Notes": [["Ask", "Anna"]], "Old": WIDE[:2], "Plan": WIDE}
    instance, notes = read(tmp_path, workbook(sheets, hide))
    assert instance == LOOMS
    for said in ("'Notes' was not used", "'Old' is hidden", "'Plan' has hidden rows"):
        assert said in notes


def test_cells_count_as_they_are_shown(tmp_path):
    def dress(book):
        book["Plan"].merge_cells("A1:D1")
        book["Plan"].merge_cells("A3:A4")
        book["Plan"].merge_cells("D3:D4")
        book["Plan"]["A6"] = 7
        book["Plan"]["A6"].number_format = "000"

    instance, notes = read(tmp_path, workbook([["Jobs"], *LONG], dress))
    assert instance == LOOMS
    assert "row 3, column D is merged" in notes


def test_time_cells_are_hours(tmp_path):
    rows = [["job", "A", "B"], ["a", dt.time(1, 30), dt.timedelta(hours=26.25)]]
    instance, notes = read(tmp_path, workbook(rows))
    assert instance.processing.ravel().tolist() == [1.5, 26.25]
    assert "Results are in hours" in notes


def cached(value):
    return repacked(
        FORMULA,
        lambda xml: (
            xml.replace(b"<v />", value)
            .replace(b"<v></v>", value)
            .replace(b"<v/>", value)
        ),
    )


def test_a_formula_counts_by_its_saved_value(tmp_path):
    assert read(tmp_path, cached(b"<v>7</v>")) == (LOOMS, "")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FORMULA, "row 5, column C .* formula without its value"),
        (cached(b"<v>0</v>"), "formula without its value"),
        (
            [["job", "A", "B"], ["a", 1, dt.date(2026, 5, 1)]],
            "holds the date 2026-05-01",
        ),
        ([["job", "A", "B"], ["a", 1, True]], "holds True"),
        ({"Week 1": WIDE, "Week 2": WIDE}, "'Week 1' and 'Week 2' may both"),
        ({"Week 1": LONG, "Week 2": LONG}, "'Week 1' and 'Week 2' may both"),
        ({"Plan": TIMES, "Setups": [*SETUPS, ["denin", 1]]}, "row 5.* mean 'denim'"),
        ({"Plan": WIDE, "Setups": [SETUPS[0], ["denim", 6]]}, "differ in the setup"),
        ({"Plan": TIMES, "Setups": [TIMES[0], ["denim", 5]]}, "none on 'loom B'"),
        (
            {"Plan": TIMES, "Setups": [["job", "denim", "007"], ["denim", 0, 4]]},
            "sequence-dependent",
        ),
        (
            {
                "Plan": TIMES,
                "Setups": [["family", "red", "tan"], ["red", 0, 4], ["tan", 2, 0]],
            },
            "sequence-dependent",
        ),
        ({"Plan": []}, "empty"),
        (workbook(LONG)[:-40], "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_doubtful_workbook_is_refused(tmp_path, content, message):
    with pytest.raises(sm.InputError, match=message):
        read(tmp_path, content if isinstance(content, bytes) else workbook(content))


def test_the_public_workbooks_read_as_they_are(shared):
    for path, _ in published_values(shared / "r-sumwc-yu")[:3]:
        instance = sm.read(path)
        assert path.name.startswith(f"{instance.num_machines}_{instance.num_jobs}_")
        assert (instance.mode, instance.objective) == (
            "nonpreemptive",
            "weighted-completion",
        )

    first = sm.read(shared / "r-sumwc-yu" / "4_40_TWCT_1.xlsx")
    assert first.processing[:2, :3].tolist() == [[26, 6, 4], [2, 13, 16]]
    assert first.weight[:2].tolist() == [86, 4]


@pytest.mark.filterwarnings("error")
def test_frames_read_like_files():
    pandas = pytest.importorskip("pandas")
    long, wide, times, setups = (
        pandas.DataFrame(rows[1:], columns=rows[0])
        for rows in (LONG, WIDE, TIMES, SETUPS)
    )
    for source in (
        long,
        long.set_index(["job", "machine"]),
        wide.convert_dtypes(),
        wide.set_index("job"),
        wide.set_index("job").T.rename_axis(index="machine"),
        {"processing": times, "setup": setups},
    ):
        assert sm.read(source) == LOOMS

    with pytest.raises(sm.InputError, match="no header that names the jobs"):
        sm.read(pandas.DataFrame([[1, 2], [3, 4]]))
    with pytest.raises(sm.InputError, match="Give a path or a data frame"):
        sm.read(LONG)
