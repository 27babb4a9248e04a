"""What to draw: distributions, and the named streams of random numbers that feed them."""
