"""Public data sets of people and places, streamed and cut down to a scenario."""
