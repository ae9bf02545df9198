"""The paper's methods: TPG, GT, the two baselines, and its bounds."""
