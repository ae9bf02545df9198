"""The problem, and nothing of how it is solved."""
