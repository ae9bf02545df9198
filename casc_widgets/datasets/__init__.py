"""Reading, writing, generating and importing scenarios."""
