"""Algorithms that need no relaxation."""
