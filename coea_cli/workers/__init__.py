"""Spreading runs, or the calls of one run, over local processes or a cluster."""
