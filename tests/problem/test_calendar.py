"""Working time and clock times, against a walk through every hour."""

import random
from datetime import date, datetime, timedelta

import pytest

import splitmodel as sm
from splitmodel._problem import Calendar, Origin, Shift

HOUR = timedelta(hours=1)
THURSDAY = datetime(2027, 3, 4, 6)
EARLY = tuple(Shift(day, 6 * HOUR, 14 * HOUR) for day in range(5))


def is_worked(shifts, moment):
    for day in (moment.date(), moment.date() - timedelta(days=1)):
        since_midnight = moment - datetime(day.year, day.month, day.day)
        dated = [s for s in shifts if s.day == day]
        todays = dated or [s for s in shifts if s.day == day.weekday()]
        if any(s.start <= since_midnight < s.end for s in todays):
            return True
    return False


@pytest.mark.parametrize("seed", range(20))
def test_both_directions_agree_with_a_walk_through_the_hours(seed):
    rng = random.Random(seed)
    shifts = [Shift(rng.randrange(7), 6 * HOUR, 14 * HOUR)]
    for _ in range(rng.randrange(12)):
        day = rng.choice([rng.randrange(7), date(2027, 3, rng.randint(1, 20))])
        start = rng.randrange(24) * HOUR
        shifts.append(Shift(day, start, start + rng.choice([0, 3, 8, 24]) * HOUR))
    calendar = Calendar(THURSDAY + rng.randrange(99) * HOUR, "hours", tuple(shifts))

    worked = 0
    for hour in range(24 * 45):
        moment = calendar.start + hour * HOUR
        assert calendar.working_time(moment) == worked
        if is_worked(shifts, moment):
            assert calendar.clock(worked, starting=True) == moment
            worked += 1
            assert calendar.clock(worked) == moment + HOUR


def test_a_rounding_error_does_not_carry_work_over_the_weekend():
    calendar = Calendar(THURSDAY, "hours", EARLY)
    assert calendar.clock(16 + 1e-9) == datetime(2027, 3, 5, 14)
    assert calendar.clock(16 - 1e-9, starting=True) == datetime(2027, 3, 8, 6)
    assert calendar.clock(17) == datetime(2027, 3, 8, 7)


def test_time_runs_round_the_clock_where_no_shifts_are_known():
    assert Calendar(THURSDAY, "minutes").clock(30_000) == THURSDAY + 500 * HOUR
    assert Calendar(THURSDAY, "hours", EARLY).working_time(THURSDAY - HOUR) == -1

    one_day = Calendar(THURSDAY, "hours", (Shift(THURSDAY.date(), HOUR, 9 * HOUR),))
    assert one_day.runs_out == THURSDAY + 3 * HOUR
    assert one_day.clock(400) == THURSDAY + 400 * HOUR

    holiday = Calendar(THURSDAY, "hours", (Shift(date(2027, 3, 5), HOUR, HOUR),))
    assert holiday.clock(19) == datetime(2027, 3, 6, 1)


def test_the_origin_is_kept_by_replace_and_is_no_part_of_equality():
    plain = sm.Instance([1, 2], machines=2)
    read = plain._with_origin(Origin(unit="hours"))
    assert read == plain
    assert plain._origin.unit is None
    assert read.replace(setup=1)._origin.unit == "hours"
