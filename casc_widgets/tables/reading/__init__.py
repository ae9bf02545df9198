"""From files, zips and workbooks to tables of cells, which `core.cleaning` then understands."""
