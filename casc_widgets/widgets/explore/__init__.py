"""The Explore tab: one run, step by step."""
