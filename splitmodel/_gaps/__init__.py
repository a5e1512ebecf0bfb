"""Integrality gaps: measuring, searching and proving them."""
