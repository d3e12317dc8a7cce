# snakemake --profile profiles/slurm
# Fits, bootstraps and simulation blocks go to Slurm; the light rules run where Snakemake does.
executor: slurm
jobs: 100
local-cores: 2
latency-wait: 60 # seconds for a shared file system to show a job's output
default-resources:
  mem_mb: 1000
  runtime: 30
  # slurm_account: your_account
  # slurm_partition: your_partition
