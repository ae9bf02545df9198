"""Results as tables, GeoJSON, figures, animations and pages. The files here define the shared picture."""
