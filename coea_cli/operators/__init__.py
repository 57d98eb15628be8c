"""The parts that algorithms are built of: variation, selection, epsilon and local search."""
