"""From files, zips and workbooks to tables of cells."""
