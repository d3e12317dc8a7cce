"""Private: Monte Carlo replicates and their summaries."""
