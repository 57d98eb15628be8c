"""Measurements for the docs. `make bench` runs those of speed."""

import os

for library in ("OPENBLAS", "OMP", "MKL", "RAYON"):  # before they load: one core each
    os.environ[f"{library}_NUM_THREADS"] = "1"
