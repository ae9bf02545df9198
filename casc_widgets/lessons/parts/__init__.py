"""What every lesson is made of: its frame, its displays and its tiny scenarios."""
