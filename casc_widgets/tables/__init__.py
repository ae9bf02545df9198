"""From users' files to clean DataFrames: `reading` makes tables of cells, and `cleaning` checks them."""
