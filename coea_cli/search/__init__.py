"""The evaluator, and the parts that algorithms share."""
