"""What all solvers share: their settings, their answer, the watch that stops them, and regions."""
