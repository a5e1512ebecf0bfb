"""The search without gradients, for any subject, objective and class of instances."""
