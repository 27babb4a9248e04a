"""Queueing theory on the checked model."""
