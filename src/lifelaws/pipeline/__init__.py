"""Private: the config, the plan of jobs, and the archive; knows nothing of Snakemake."""
