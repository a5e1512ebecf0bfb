"""Lower bounds that need no formulation."""

from splitmodel._bounds.table import lower_bound, quick_bound
