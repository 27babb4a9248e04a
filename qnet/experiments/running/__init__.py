"""Runs replications, in this process or on workers."""
