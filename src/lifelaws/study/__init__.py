"""Private: the tables, figures and report of a study, built from cached records."""
