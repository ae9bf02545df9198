"""The inspector, which explains and edits the selected worker or task."""
