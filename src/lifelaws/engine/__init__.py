"""Private: expression graphs, their derivatives, and their evaluation over batches."""
