"""Measurements for the docs. `make bench` runs them."""
