"""Instances, schedules, fractional solutions and the verifier."""

from splitmodel._problem.arrays import LARGEST, Bools, Floats, Ints, frozen
from splitmodel._problem.baseline import baseline_schedule, check_bound, list_schedule
from splitmodel._problem.batches import batches, paid_setup, shares_setup
from splitmodel._problem.fractional import NEGLIGIBLE, Assignment, Fractional
from splitmodel._problem.horizon import (
    distinct_rows,
    earliest_completion,
    earliest_ends,
    horizon,
    least_sizes,
    orders_of,
    own_setups,
    ready_times,
    tied,
)
from splitmodel._problem.instance import MODES, Instance, check_instance
from splitmodel._problem.integrality import integral_optimum, round_up
from splitmodel._problem.names import Names
from splitmodel._problem.objectives import (
    ANY_COMPLETION,
    ANY_LOAD,
    ANY_SUM,
    MAKESPAN,
    OBJECTIVES,
    WEIGHTED_COMPLETION,
    WEIGHTED_TARDINESS,
    Objective,
    SumOfCosts,
    order_due_dates,
    order_weights,
    resolve_objective,
)
from splitmodel._problem.order_table import OrderTable
from splitmodel._problem.orders import Order
from splitmodel._problem.result import OPTIMALITY_TOLERANCE, Phase, Result
from splitmodel._problem.schedule import Piece, Schedule
from splitmodel._problem.smith import mean_busy_times, ratio, smith_order
from splitmodel._problem.spans import ASSIGNMENT_SPANS, SEQUENCE_SPANS, Spans, span
from splitmodel._problem.timing import timed_pieces
from splitmodel._problem.verify import verify
from splitmodel._problem.wording import COLUMNS, MAX_PIECES, describe, piece_rows
