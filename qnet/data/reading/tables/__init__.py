"""From a file or a DataFrame to the cells under a header."""
