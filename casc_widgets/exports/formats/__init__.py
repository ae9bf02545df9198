"""The formats that `export` writes, and the choice between them."""
