"""Results as tables, GeoJSON, figures and animations."""
