"""How a formulation is solved: the threshold search, and column and cut generation."""
