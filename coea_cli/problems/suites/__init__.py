"""The built-in problems, with one module or folder per suite."""
