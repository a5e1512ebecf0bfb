"""Instances from a seed, and the tight families of the papers."""
