"""Lower bounds on weighted completion time that need no solver."""
