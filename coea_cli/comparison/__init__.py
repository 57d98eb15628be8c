"""Which stored settings make the rows and columns, and their names."""
