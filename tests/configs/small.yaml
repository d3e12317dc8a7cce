# An overlay that runs every rule in a fraction of the time: snakemake --cores 8 --configfile <this file>
bootstrap: 19
figures: {dpi: 50}
studies:
  - name: example
    data: yarn
    models: [weibull]
replication:
  mog:
    comparisons:
      glass: {models: [marshall_olkin_gompertz, gompertz_poisson], also: []}
  gp:
    comparisons:
      glass: {models: [gompertz_poisson], also: []}
      turbocharger: {models: [gompertz_poisson], also: [gompertz]}
    simulation: {n: [100], replicates: 60}
  egnh:
    comparisons:
      repair_times: {models: [exponentiated_generalized_nh]}
      yarn: {models: [exponentiated_generalized_nh, shifted_exponentiated_weibull, exponentiated_exponential]}
    simulation: {truth: {alpha: [0.7], gamma: [0.5]}, n: [200], replicates: 60}
