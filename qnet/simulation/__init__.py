"""Wires a checked model to engine objects, and holds the `Simulation` that users and hooks use."""
