"""`best`, the tight bound and `exact`, which treat the problem as packing teams."""
