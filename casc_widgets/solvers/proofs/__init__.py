"""Upper bounds from prices, and `exact`, which closes the gap between a plan and its bound."""
