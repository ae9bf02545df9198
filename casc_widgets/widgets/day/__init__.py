"""The Day tab: a day in batches."""
