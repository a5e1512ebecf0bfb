"""Quantities, dates and lateness in a plan's files, and the shop floor's sheets."""

import csv
import json
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

import splitmodel as sm
from splitmodel._files.checking import check_file
from splitmodel._problem import Calendar, Origin, Shift
from tests.files.planned import (
    HOUR,
    INSTANCE,
    MARKUP,
    ORIGIN,
    RESULT,
    SATURDAY,
    SCHEDULE,
)


def march(day, hour, minute=0):
    return datetime(2027, 3, day, hour, minute)


def saved(content, folder):
    sm.write(content, folder / "plan.xlsx")
    return openpyxl.load_workbook(folder / "plan.xlsx")


def column(sheet, heading):
    return next(
        list(rest) for top, *rest in zip(*sheet.values, strict=True) if top == heading
    )


def in_one_line(instance):
    jobs = range(instance.num_jobs)
    return sm.Schedule.from_sequence(instance, [0] * len(jobs), jobs)


def test_quantities_are_whole_where_lots_are():
    assert sm.verify(INSTANCE, SCHEDULE) == []
    assert 49 * SCHEDULE.fraction[2] != 1
    assert SCHEDULE.quantity.tolist() == [float("inf"), 48, 1, 400]

    loose = sm.Instance([1], machines=2, quantity=10, lot=0)
    halves = sm.Schedule.from_sequence(loose, [0, 1], [0, 0], [0.25, 0.75])
    assert halves.quantity.tolist() == [2.5, 7.5]


def test_json_has_quantities_dates_notes_and_what_is_late(tmp_path):
    sm.write(RESULT, path := tmp_path / "plan.json")
    document = json.loads(path.read_text("utf-8"))
    assert [piece.get("quantity") for piece in document["pieces"]] == [None, 48, 1, 400]
    last = document["pieces"][-1]
    assert last["start_date"] == "2027-03-05 06:00:00"
    assert last["end_date"] == "2027-03-08 07:00:00"
    assert (last["start"], last["end"]) == pytest.approx((8, 17))
    assert document["late"] == [{"job": "honey", "due": 16, "completion": 17}]
    assert document["notes"] == list(ORIGIN.notes)


def test_csv_keeps_the_released_columns_first(tmp_path):
    sm.write(RESULT, tmp_path / "plan.csv")
    header, *rows = csv.reader((tmp_path / "plan.csv").read_text().splitlines())
    assert header[:6] == ["machine", "job", "fraction", "start", "setup", "end"]
    assert rows[2][6:9] == ["1", "2027-03-04 06:00:00", "2027-03-04 14:00:00"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
def test_a_plan_reads_back_without_a_note(tmp_path, ending):
    sm.write(RESULT, path := tmp_path / f"plan.{ending}")
    assert list(sm.read_schedule(path, INSTANCE)) == list(SCHEDULE)
    assert check_file(path, INSTANCE, None) == ([], None)
    if ending != "csv":
        again = sm.read_result(path, INSTANCE)
        assert (again.expected_guarantee, again.notes) == (1.5, RESULT.notes)


def test_check_finds_a_quantity_that_was_changed(tmp_path):
    book = saved(RESULT, tmp_path)
    book["Schedule"]["G3"] = 47
    book.save(tmp_path / "plan.xlsx")
    (violation,), _ = check_file(tmp_path / "plan.xlsx", INSTANCE, None)
    assert "states the quantity 47" in violation


def test_each_machine_has_a_dispatch_list(tmp_path):
    book = saved(RESULT, tmp_path)
    assert book.sheetnames == [
        "Schedule",
        "Summary",
        "Orders",
        "line 2",
        "line 10",
        "Input",
    ]
    sheet = book["line 2"]
    assert column(sheet, "job") == ["jam", "honey"]
    assert column(sheet, "quantity") == [1, 400]
    assert column(sheet, "start") == [march(4, 6), march(5, 6)]
    assert column(sheet, "end") == [march(4, 14), march(8, 7)]
    assert column(sheet, "due") == [march(8, 10), SATURDAY]
    assert [sheet.cell(row, 1).font.bold for row in (2, 3)] == [False, True]
    assert column(book["line 10"], "Customer") == [MARKUP, "=1+1"]


def test_each_sheet_prints_on_the_width_of_a_page_and_holds_no_formula(tmp_path):
    for sheet in saved(RESULT, tmp_path):
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert (sheet.page_setup.fitToHeight, sheet.print_title_rows) == (0, "$1:$1")
        assert "f" not in {cell.data_type for row in sheet for cell in row}


def test_the_schedule_is_exact_and_what_people_see_is_rounded(tmp_path):
    book = saved(in_one_line(sm.Instance([[10 / 3, 20]])), tmp_path)
    exact = book["Schedule"]["F2"]
    assert (exact.value, exact.number_format) == (10 / 3, "#,##0.00")
    assert column(book["M1"], "end") == [3.33, 23.33]

    book = saved(in_one_line(sm.Instance([[1e-4 / 3]])), tmp_path)
    assert column(book["M1"], "end") == [3.33e-5]


def test_the_orders_have_their_completion_and_lateness(tmp_path):
    sheet = saved(RESULT, tmp_path)["Orders"]
    assert column(sheet, "job") == ["honey", "jam", "syrup"]
    assert column(sheet, "completion") == [
        march(8, 7),
        march(5, 12, 20),
        march(4, 7, 20),
    ]
    assert column(sheet, "late by (working hours)") == [1, 0, None]

    orders = [sm.Order([0, 1], name="A10", due=4), sm.Order([0], name="A9", due=2)]
    instance = sm.Instance([[2, 3, 1]], orders=orders, due=[None, 4, 3])
    assert list(saved(in_one_line(instance), tmp_path)["Orders"].values) == [
        ("order", "job", "completion", "due", "late by"),
        ("A9", None, 2, 2, 0),
        ("A10", None, 5, 4, 1),
        (None, "J3", 6, 3, 3),
    ]


def test_a_due_date_that_was_replaced_is_not_shown_as_written(tmp_path):
    changed = replace(SCHEDULE, instance=INSTANCE.replace(due=3))
    assert set(column(saved(changed, tmp_path)["Orders"], "due")) == {march(4, 9)}


def test_any_machine_gets_a_sheet_with_a_name_that_excel_allows(tmp_path):
    names = [
        "summary",
        "History",
        "a/b",
        "a:b",
        "'q'",
        "x" * 40,
        "x" * 41,
        "[1]",
        "Input",
    ]
    instance = sm.Instance([1] * len(names), machines=names)._with_origin(
        Origin("days")
    )
    schedule = sm.Schedule.from_sequence(instance, *[range(len(names))] * 2)
    book = saved(schedule, tmp_path)
    titles = {title.casefold() for title in book.sheetnames}
    assert len(titles) == len(names) + 4
    assert not [
        t for t in titles if len(t) > 31 or set(t) & set("[]:/'") or t == "history"
    ]
    lists = book.worksheets[3:-1]
    assert {column(sheet, "machine")[0] for sheet in lists} == set(names)
    assert list(sm.read_schedule(tmp_path / "plan.xlsx", instance)) == list(schedule)


def test_very_many_machines_share_a_sheet(tmp_path):
    schedule = sm.Schedule(
        sm.Instance([101], machines=101), [0], [0], 1 / 101, 0, 0, 1, 101
    )
    machines = column(saved(schedule, tmp_path)["Dispatch"], "machine")
    assert machines == [f"M{k + 1}" for k in range(101)]


def test_work_beyond_the_last_shift_is_noted(tmp_path):
    start = march(4, 6)
    calendar = Calendar(start, "hours", (Shift(start.date(), 6 * HOUR, 14 * HOUR),))
    for hours, noted in (8, False), (9, True):
        instance = sm.Instance([[hours]])._with_origin(Origin("hours", calendar))
        summary = saved(sm.Result(in_one_line(instance), 0), tmp_path)["Summary"]
        assert any("The shifts end" in str(row) for row in summary.values) == noted


def test_a_table_of_an_instance_says_that_it_has_no_calendar(tmp_path):
    with pytest.warns(sm.InputWarning, match="without start or shifts"):
        sm.write(INSTANCE, tmp_path / "jobs.csv")
