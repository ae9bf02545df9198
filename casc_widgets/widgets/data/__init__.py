"""The Data tab: the user's own files."""
