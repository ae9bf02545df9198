"""From tables as users bring them to a clean scenario, with every fault found in one pass."""
