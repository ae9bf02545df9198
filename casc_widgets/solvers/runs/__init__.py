"""What all solvers share: their settings, their answer, and the watch that stops them."""
