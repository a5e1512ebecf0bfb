"""Methods by name, and the functions that run them."""
