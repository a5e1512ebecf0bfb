"""Instances, schedules, fractional solutions and the verifier."""
