"""One `State`, and the views that observe it."""
