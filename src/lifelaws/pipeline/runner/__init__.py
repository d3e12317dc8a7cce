"""How jobs are run, reported and found to be out of date."""
