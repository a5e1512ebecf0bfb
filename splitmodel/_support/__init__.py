"""What knows nothing of scheduling."""
