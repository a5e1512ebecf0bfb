"""Local search and lower bounds for the makespan."""
