"""`best`: the problem as packing teams that share no worker and no task."""
