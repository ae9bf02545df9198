"""Maps and charts, drawn with bqplot."""
