"""Days in batches, parameter sweeps and the paper's figures."""
