"""Lower bounds that need no formulation."""
