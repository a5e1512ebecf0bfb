"""The papers' algorithms that need no LP."""
