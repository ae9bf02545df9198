"""From tables of cells to clean DataFrames. All faults are found in one pass."""
