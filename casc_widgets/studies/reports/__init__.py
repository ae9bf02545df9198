"""The files that `casc simulate` and `casc experiment` write."""
