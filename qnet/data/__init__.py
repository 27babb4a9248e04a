"""Logs and tables in, models out."""
