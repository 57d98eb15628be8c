"""What every algorithm is handed: the run, the evaluator, populations and random numbers."""
