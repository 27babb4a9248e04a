"""Whole experiments: replications of a network or of a model function."""
