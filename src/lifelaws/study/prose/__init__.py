"""The sentences of a study's report."""
