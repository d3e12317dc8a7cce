# Every setting of the pipeline. Edit, then run `snakemake --cores 8`: only what an edit touches is
# rebuilt. docs/config.md lists every key.

seed: 1 # of every simulation and bootstrap
level: 0.95 # of every confidence interval
bootstrap: 499 # replicates behind each bootstrap p-value; 0 leaves them out
block_size: 2500 # simulation replicates per cached job; results do not depend on it

figures:
  width: 6.3 # inches: the text width of an A4 page
  font_size: 9 # points
  font: serif # or sans
  dpi: 200 # of the PNG copies

tables:
  digits: 4 # significant digits of estimates; the papers' own tables keep theirs

# For the archive (docs/reproducing.md), here or in a study:
# title: ...
# authors: ["Family, Given"]
# licence: CC-BY-4.0
# abstract: ...

papers: [mog, gp, gld, egnh] # those to replicate; [] for none

# Your own laws, by formula (docs/laws.md). For example:
# laws:
#   inverse_lomax:
#     cdf: (1 + scale/x)^(-shape)
#     parameters: {shape: positive, scale: positive}

# Your own studies (docs/tutorial.md). Each is written to results/studies/<name>/.
studies:
  - name: example
    title: An example study of the Marshall-Olkin Weibull law
    data: turbocharger # a name under `datasets`, or the path of a file
    models: [{model: marshall_olkin(weibull), label: MOW}, weibull, gamma, gompertz]
    estimators: [mle, mps, ad]
    # bootstrap_intervals: 999
    # printed: printed.csv # numbers from a paper on the same data, to audit (docs/audit.md)
    shapes:
      - model: marshall_olkin(weibull)
        grid: {shape: [0.8, 2], scale: 1, p: [0.2, 5]}
        until: 3
    properties:
      - model: marshall_olkin(weibull)
        grid: {shape: [0.8, 2], scale: 1, p: [0.2, 1, 5]}
        measures: [mean, variance, skewness, kurtosis, median, entropy, mean_residual_life(1), gini, hazard_shape]
    simulations:
      - model: marshall_olkin(weibull)
        truth: {shape: 2, scale: 1, p: 2}
        n: [50, 100, 200]
        estimators: [mle, mps, ad]
        replicates: 500
        at: {reliability: [1]}

# Titles, units, sources and checksums of these files are in data/raw/sources.yaml.
datasets:
  glass_fibres: {file: data/raw/glass_fibres.csv}
  glass_fibres_as_printed: {file: data/raw/glass_fibres_as_printed.csv}
  turbocharger: {file: data/raw/turbocharger.csv}
  kevlar: {file: data/raw/kevlar.csv}
  repair_times: {file: data/raw/repair_times.csv}
  yarn: {file: data/raw/yarn.csv}

# The design of each paper. `data` is what the paper used, `corrected_data` what it should have used.
# `also` adds models to the corrected ranking and tests only. `assumed` marks what the papers' text has
# lost, and captions then say so. A curve with `shape_is` is checked to have it.
replication:
  mog:
    comparisons:
      glass:
        data: glass_fibres_as_printed
        corrected_data: glass_fibres
        models:
          - marshall_olkin_gompertz
          - mcdonald_gompertz
          - generalized_gompertz
          - beta_gompertz
          - gompertz_poisson
          - gompertz_logarithmic
        also: [gompertz]
    densities:
      model: marshall_olkin_gompertz
      assumed: true
      curves:
        - {alpha: 0.5, beta: 0.5, p: 0.4, shape_is: decreasing}
        - {alpha: 0.5, beta: 1, p: 1.5, shape_is: unimodal}
        - {alpha: 1, beta: 1, p: 10, shape_is: unimodal}
        - {alpha: 0.8, beta: 1.3, p: 59, shape_is: unimodal}
    # The paper names a decreasing hazard too. This law's hazard always rises in the end, so the
    # last curve falls only over the range that is drawn.
    hazards:
      model: marshall_olkin_gompertz
      assumed: true
      until: 3
      curves:
        - {alpha: 0.3, beta: 0.8, p: 2, shape_is: increasing}
        - {alpha: 0.5, beta: 0.6, p: 0.15, shape_is: bathtub}
        - {alpha: 0.2, beta: 0.01, p: 0.1, shape_is: decreasing}

  gp:
    comparisons:
      glass:
        data: glass_fibres_as_printed
        corrected_data: glass_fibres
        models:
          - gompertz_poisson
          - exponentiated_weibull_poisson
          - beta_generalized_exponential
          - gompertz_logarithmic
        also: [gompertz, marshall_olkin_gompertz] # the best law that the other paper fits to these data
      turbocharger:
        data: turbocharger
        models: [gompertz_poisson, beta_generalized_exponential, beta_gompertz, generalized_gompertz]
        also: [gompertz]
    # The true values are lost: these are the glass estimates, rounded. The count reads 1,000 or 5,000.
    simulation:
      model: gompertz_poisson
      assumed: true
      truth: {alpha: 0.1, beta: 2.4, lam: 3.6}
      n: [100, 200, 300, 400, 500]
      replicates: 5000

  gld:
    comparisons:
      kevlar:
        data: kevlar
        models: [gompertz_lindley, gompertz, lindley]
    densities: # also the curves of Figures 2 and 3
      model: gompertz_lindley
      assumed: true
      curves:
        - {mu: 0.8, theta: 0.8, shape_is: decreasing}
        - {mu: 1, theta: 6, shape_is: unimodal}
        - {mu: 2, theta: 400, shape_is: unimodal}
    hazards: # as in the paper, each rises to mu
      model: gompertz_lindley
      assumed: true
      until: 7
      curves:
        - {mu: 0.6, theta: 2.5, shape_is: increasing}
        - {mu: 2, theta: 8, shape_is: increasing}
        - {mu: 1, theta: 4, shape_is: increasing}
        - {mu: 1.5, theta: 50, shape_is: increasing}

  egnh:
    comparisons:
      repair_times:
        data: repair_times
        models: &egnh_rivals
          - exponentiated_generalized_nh
          - shifted_exponentiated_weibull
          - exponentiated_nh
          - exponentiated_exponential
          - flexible_weibull
          - nadarajah_haghighi
      yarn:
        data: yarn
        models: *egnh_rivals
    densities:
      model: exponentiated_generalized_nh
      grid: {alpha: [0.5, 0.9, 1.5], lam: 1, beta: 1, gamma: [0.5, 1.5, 4, 10]}
    hazards:
      model: exponentiated_generalized_nh
      assumed: true
      until: 5
      curves:
        - {alpha: 1.5, lam: 1, beta: 0.5, gamma: 2, shape_is: increasing}
        - {alpha: 0.6, lam: 1, beta: 1, gamma: 0.6, shape_is: decreasing}
        - {alpha: 1.8, lam: 1, beta: 0.2, gamma: 0.3, shape_is: bathtub}
        - {alpha: 0.5, lam: 1, beta: 4, gamma: 4, shape_is: unimodal}
    simulation:
      model: exponentiated_generalized_nh
      truth: {alpha: [0.7, 1.7], lam: 1, beta: 1, gamma: [0.5, 1.5, 2]}
      n: [200, 400]
      replicates: 5000
      optimisers: [converged, nelder_mead, bfgs] # the paper names none
      customary_replicates: 1000
      at: {reliability: [0.5], hazard: [0.5], quantile: [0.5]}
