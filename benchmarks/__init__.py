"""Measurements for the docs. `make bench` runs those of speed."""
