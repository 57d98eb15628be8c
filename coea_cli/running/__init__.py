"""One run, from its setting and seed to its record."""
