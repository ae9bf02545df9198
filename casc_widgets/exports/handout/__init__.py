"""A page to print, with a list for each team."""
