"""The state that holds the truth, and the views that observe it."""
