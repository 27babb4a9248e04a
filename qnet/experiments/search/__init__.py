"""The parts of `optimize`: where to look, how to judge noisy candidates, and when to stop."""
