"""From planned runs to records: one run, the local workers and the cluster."""
