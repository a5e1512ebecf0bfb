"""Lagrangian bounds in which each machine takes a cheapest path through time."""
