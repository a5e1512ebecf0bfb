"""Instance generators, and studies over many instances."""
