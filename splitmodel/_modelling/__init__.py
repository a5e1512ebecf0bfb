"""The language: formulations, operators, chains, registries and searches."""
