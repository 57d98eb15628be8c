"""From YAML and flags to planned runs."""
