"""Lower bounds that need no formulation."""

from splitmodel._bounds.table import load_bounds, lower_bound, quick_bound
