"""Completion time on identical machines, with jobs split at the price of setups."""
