"""Private: objectives, the solver, the global search, intervals and tests."""
