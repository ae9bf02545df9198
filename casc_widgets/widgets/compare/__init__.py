"""The Compare tab: every solver on one scenario."""
