"""Checks of how the nodes fit together."""
