"""The four papers: what they print, their tables as data, and the verdicts."""
