"""The search under lots, least pieces and most machines."""
