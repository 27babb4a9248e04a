"""Queues in front of channels, and what acts on them."""
