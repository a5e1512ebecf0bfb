"""The search for the instance on which a relaxation or a method is worst."""
