"""Files and DataFrames into tidy tables."""
