"""Channels, and the shifts and breakdowns that stop them."""
