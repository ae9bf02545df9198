"""What the views show, and the work that changes it. Nothing here is a widget."""
