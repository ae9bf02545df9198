"""The questions of the shipped lessons, with their answers. Each lesson has a file."""
