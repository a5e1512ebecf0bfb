"""What a user writes formulations, operators and chains with."""
