"""Figures that are saved, drawn with matplotlib."""
