"""Data profiles of de-sqp and of other libraries' solvers for expensive functions."""
