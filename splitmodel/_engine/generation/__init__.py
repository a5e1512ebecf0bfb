"""Column and cut generation for any formulation."""
