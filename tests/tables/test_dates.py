"""Dates, clock times and shifts become working time."""

from datetime import date, datetime, time

import numpy as np
import pytest

import splitmodel as sm
from tests.tables.reading import notes, times

MONDAY = "2027-03-01 06:00"
JOB = "Job,Machine,Hours,Due / a,A,4,2027-03-09 08:00"


@pytest.mark.parametrize(
    "written",
    [
        "2027-03-02 14:30",
        "2027-03-02T14:30:00",
        "02.03.2027 14:30",
        "2.3.27 14:30 Uhr",
        "Di 02.03.2027 14:30",
        "02/03/2027 14h30",
        "3/2/2027 2:30 PM",
        "2 mars 2027 14:30",
        "2. März 2027 14:30",
        "2 de marzo de 2027 14:30",
        "Mar 2nd 2027 2:30pm",
        "02-Mar-27 14:30",
        "46448.6041667",
        datetime(2027, 3, 2, 14, 30),
    ],
)
def test_a_date_may_be_written_in_many_ways(read, written):
    rows = [["Job", "Hours", "Release", "Due"], ["a", 4, written, written]]
    instance = read({"Jobs": rows}, machines=1, start=MONDAY)
    assert (instance.release[0, 0], instance.due[0]) == (32.5, 32.5)
    assert instance._origin.job_due == {"a": datetime(2027, 3, 2, 14, 30)}


@pytest.mark.parametrize("day", [date(2027, 3, 2), "02.03.2027", "20270302"])
def test_a_day_is_released_at_its_start_and_due_at_its_end(read, day):
    rows = [["Job", "Minutes", "Release date", "Due date"], ["a", 4, day, day]]
    instance = read({"Jobs": rows}, machines=1, start=MONDAY)
    assert (instance.release[0, 0], instance.due[0]) == (18 * 60, 42 * 60)


def test_the_past_is_released_at_once_and_overdue(read):
    table = "Job,Hours,Ready,Due / a,4,2027-02-01 06:00,2027-02-28 06:00 / b,1,now,"
    instance = read(table, machines=1, start=MONDAY)
    assert (instance.has_releases, instance.due.tolist()) == (False, [-24, np.inf])


def test_clock_times_may_stand_alone_or_beside_their_dates(read):
    table = "Job,Hours,Release,Due date,Due time / a,4,08:30,2027-03-02,10:00"
    instance = read(table, machines=1, start=MONDAY)
    assert (instance.release[0, 0], instance.due[0]) == (2.5, 28)


def test_one_date_settles_the_order_of_day_and_month_for_all(read):
    table = "Job,Hours,Release / a,4,03/01/2027 / b,4,03/13/2027"
    instance = read(table, machines=1)
    assert times(instance, "release") == "a: 0, b: 288"
    assert "starts at the earliest release date, 2027-03-01 00:00" in notes(instance)


@pytest.mark.parametrize(
    ("sheets", "worked"),
    [
        ({"Shifts": "day,start,end / Mon-Fri,06:00,14:00"}, 50),
        ({"Schichten": "Tag,Beginn,Ende / Mo-Fr,6,14 / Mo bis Fr,14,22"}, 98),
        ({"Horaires": "Jour,Début,Fin / lundi,6h00,12h00 / mardi,6h,12h"}, 20),
        ({"Turnos": "Día,Inicio,Fin / lunes a viernes,22:00,06:00"}, 48),
        ({"Sheet2": [["Day", "From", "To"], ["Monday", time(6), time(14)]]}, 16),
        ({"Schichten": "Tag,Von,Bis / Di,6,14 / Do,6,14 / So,6,7"}, 19),
        ({"Horaires": "Jour,Début,Fin / Lu,6,14 / Di,6,7"}, 17),
        ({"Shifts": "Shift,Start,End / early,6 am,2 pm"}, 66),
        (
            {
                "Shifts": "day,start,end / weekdays,06:00,14:00 / 2027-03-03,, / "
                "2027-03-06,6,10"
            },
            46,
        ),
        (
            {"Shifts": "day,start,end / Mon-Fri,6,14", "Holidays": "Date / 2027-03-03"},
            42,
        ),
        ({"Shifts": "Machine,day,start,end / A,Mon,6,14"}, 16),
    ],
)
def test_work_pauses_outside_the_shifts(read, sheets, worked):
    assert read({"Jobs": JOB, **sheets}, start=MONDAY).due[0] == worked


def test_a_machine_is_available_from_a_date(read):
    sheets = {
        "Aufträge": "Auftrag,A,B,Rüstzeit (h) / a,4,5,1",
        "Maschinen": "Maschine,Verfügbar ab / A,sofort / B,02.03.2027 08:00",
        "Schichten": "Tag,Von,Bis / Mo-Fr,06:00,14:00",
    }
    assert times(read(sheets, start=MONDAY), "release") == "a: 0 10"


def test_orders_are_due_with_their_lines_or_on_a_sheet_of_their_own(read):
    lines = "Order,Item,Hours,Due (days) / 1,x,4,1 / 1,y,3,2"
    assert read(lines, machines=1).orders[0].due == 48
    apart = read(lines, machines=1, objective="weighted-tardiness")
    assert (apart.orders, apart.due.tolist()) == ((), [24, 48])

    sheets = {
        "Lines": "Order,Item,Hours / 1,x,4 / 2,y,3",
        "Orders": "Order,Due / 2,7 / 1,9",
    }
    assert [order.due for order in read(sheets, machines=1).orders] == [9, 7]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (JOB, {"objective": "weighted-tardiness"}, "need a start"),
        (JOB, {"start": "01/03/2027"}, "The start is"),
        ("Job,A,Setup (h),Release / a,4,1,01/02/2027", {}, "day or the month"),
        ("Job,A,Setup (h),Release / a,4,1,2027-03-01 / b,4,1,7", {}, "no date"),
        ("Job,A,Release / a,4,46447", {}, "look like dates"),
        ({"Jobs": JOB, "Shifts": "day,start,end / Mon,6,14"}, {}, "needs a start"),
        ({"Jobs": JOB, "Shifts": "day,start,end / Moon,6,14"}, {}, "no day"),
        ({"Jobs": JOB, "Shifts": "day,start,end / Mon,6,38"}, {}, "no time of day"),
        ({"Jobs": JOB, "Shifts": "day,start,end,break / Mon,6,14,30"}, {}, "breaks"),
        (
            {"Jobs": "Job,Machine,Days / a,A,2", "Shifts": "day,start,end / Mon,6,14"},
            {"start": MONDAY},
            "counts days",
        ),
    ],
)
def test_doubtful_dates_are_refused(read, table, options, message):
    with pytest.raises(sm.InputError, match=message):
        read(table, **options)
