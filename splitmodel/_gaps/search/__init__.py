"""The search for the instance on which a relaxation is weakest."""
