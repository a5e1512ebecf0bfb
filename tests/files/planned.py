"""A plan made by hand, with shifts, quantities, due dates and awkward texts.

Work is from Monday to Friday, 06:00 to 14:00, and starts on a Thursday.
"""

from datetime import date, datetime, timedelta

import splitmodel as sm
from splitmodel._problem import Calendar, ColumnRead, Origin, Shift

HOUR = timedelta(hours=1)
MARKUP = '</script><img src=x onerror="document.title=1">'
SATURDAY = datetime(2027, 3, 6, 12)
SHIFTS = (
    *(Shift(day, 6 * HOUR, 14 * HOUR) for day in range(5)),
    Shift(date(2027, 3, 26), 0 * HOUR, 0 * HOUR),
    Shift(date(2027, 3, 27), 22 * HOUR, 30 * HOUR),
)
ORIGIN = Origin(
    unit="hours",
    calendar=Calendar(datetime(2027, 3, 4, 6), "hours", SHIFTS),
    own_columns={"Customer": {"jam": "=1+1", "honey": "Müller", "syrup": MARKUP}},
    job_due={"honey": SATURDAY},
    columns=(
        ColumnRead("Pcs", "quantity"),
        ColumnRead("line 10", "rate", "pcs/h"),
        ColumnRead("line 2", "rate", "pcs/h"),
    ),
    left_out=("'Price' (column F)",),
    notes=("Not used: 'Price' (column F).",),
)
INSTANCE = sm.Instance(
    [[12.25, 8, 1 / 3], [343, 8, 1 / 3]],
    setup=1,
    machines=["line 10", "line 2"],
    jobs=["jam", "honey", "syrup"],
    quantity=[49, 400, None],
    due=[20, 16, None],
)._with_origin(ORIGIN)

# Line 2 makes jam until Thursday's end, and then honey, which is an hour late.
SCHEDULE = sm.Schedule.from_sequence(
    INSTANCE, [0, 0, 1, 1], [2, 0, 0, 1], [1, 48 / 49, 1 / 49, 1]
)
RESULT = sm.Result(SCHEDULE, 15.0, method="by hand", expected_guarantee=1.5)
