"""Optima of small instances."""
