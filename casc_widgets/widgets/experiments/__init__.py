"""The Experiments tab: a sweep over one parameter."""
