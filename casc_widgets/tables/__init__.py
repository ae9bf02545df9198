"""From users' files to clean DataFrames."""
