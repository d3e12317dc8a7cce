"""Private: baselines, generators, the catalogue and the properties of a law."""
