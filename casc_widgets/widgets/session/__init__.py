"""What is on show, and the work that changes it. Nothing here is a widget."""
