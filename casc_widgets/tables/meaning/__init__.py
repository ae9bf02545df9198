"""What the columns mean: from a table as it was typed to one that the cleaners can read."""
