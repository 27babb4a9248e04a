"""What runs give back: estimates, results and their tables."""
