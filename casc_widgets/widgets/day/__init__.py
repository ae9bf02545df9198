"""The parts of the Day tab."""
