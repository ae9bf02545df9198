"""Starts that keep a scenario's rules, and meet as many of its musts as can be met."""
