"""A run as one HTML page that needs no Python and no network."""
