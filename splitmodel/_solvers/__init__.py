"""The one layer that talks to solvers."""
