"""The local solver, and the global search that drives it."""
