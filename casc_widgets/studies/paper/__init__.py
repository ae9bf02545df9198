"""The experiments of the paper's Section VI."""
