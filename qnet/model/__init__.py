"""The graph that users declare, and the checked model that the layers above work from."""
