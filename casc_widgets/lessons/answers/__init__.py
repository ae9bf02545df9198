"""A student's answers: where they are kept, and the file that is handed in."""
