"""How customers enter the network, move through it and leave it."""
