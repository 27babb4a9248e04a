"""What cells mean: numbers, names, dates and times."""
